# The paper's uncertainty against noise. One network; ten initialisations at each level.
seed: !sweep {default: 0, range: [10]}
chains: 1
num_epochs: 20
write_start: 15
write_predictions_every: 47
Data:
  seed: 0
  synthetic_data:
    N: 100
    num_steps: 5
    training_set_size: 500
    sigma: !sweep {default: 1e-3, values: [1e-5, 1e-4, 1e-3, 1e-2, 1e-1]}
    network: {mean_degree: 6}
Training: {batch_size: 5}
Posterior: {weighting: median}
