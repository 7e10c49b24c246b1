model: sis
chains: 1
num_epochs: 60
Data:
  dt: 0.1
  recovery: 0.5
  synthetic_data: {N: 10, training_set_size: 300, num_steps: 1, sigma: 1e-4, network: {mean_degree: 3}}
NeuralNet: {start: empty}
