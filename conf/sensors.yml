# A hundred single cuts, seen by sensors at a fifth of the buses, at 30 Hz for 40 s.
# For a real grid, add --set Data.directory=FOLDER_OR_CASE.m
seed: !sweep {default: 0, range: [100]}
methods: [outages]
Data: {dt: 0.0333333333333}
Power_grid:
  random_cuts: 1
  num_steps: 1200
  failure_time: 15
  observed_share: 0.2
  measurement_noise: 1e-3
  sensor_offset: 0.01
  frequency_drift: 0.1
  dropped_samples: 0.02
  load_noise: 0.01
  weight_error: 0.02
  damping_error: 0.2
  integrator: rk4
  substeps: 2
