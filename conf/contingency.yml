# A hundred random double cuts, each a task, with the verdict alone.
seed: !sweep {default: 0, range: [100]}
methods: [outages]
Power_grid: {random_cuts: 2, measurement_noise: 0, weight_error: 0}
