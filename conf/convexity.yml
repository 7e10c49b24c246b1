# The paper's error against convexity: no noise, and fewer and fewer series. About 38,400 steps each.
seed: !sweep {default: 0, range: [10]}
chains: 1
methods: [neural, ols, mala]
calculate_data_rank: true
num_epochs: !coupled-sweep {default: 2134, values: [6400, 3200, 2134, 1600, 1280, 800], target_name: training_set_size}
Data:
  dt: 0.02
  synthetic_data:
    N: 20
    num_steps: 3
    training_set_size: !sweep {default: 6, values: [2, 4, 6, 8, 10, 16]}
    sigma: 0
    network: {type: random, mean_degree: 6}
Training: {batch_size: 1}
