# Ten thousand small chains: 2,500 networks with four each.
seed: !sweep {default: 0, range: [2500]}
chains: 4
num_epochs: 500
write_start: 2501
write_predictions_every: 101
Data:
  dt: 0.02
  synthetic_data: {N: 16, training_set_size: 10, num_steps: 5, sigma: 1e-3, network: {mean_degree: 6}}
Training: {batch_size: 5}
