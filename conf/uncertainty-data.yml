# The paper's uncertainty against the amount of data. One network, no noise, ten initialisations.
seed: !sweep {default: 0, range: [10]}
chains: 1
calculate_data_rank: true
num_epochs: !coupled-sweep {default: 2134, values: [6400, 3200, 2134, 1600, 1280, 800], target_name: training_set_size}
write_start: 1
write_predictions_every: 97
Data:
  seed: 0
  dt: 0.02
  synthetic_data:
    N: 20
    num_steps: 3
    training_set_size: !sweep {default: 6, values: [2, 4, 6, 8, 10, 16]}
    network: {mean_degree: 6}
Training: {batch_size: 1}
Posterior: {weighting: median}
