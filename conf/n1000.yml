# The paper's largest experiment: a million weights, with degree and triangle distributions.
seed: 0
chains: 1
num_epochs: 30
Data:
  dt: 0.02
  synthetic_data:
    N: 1000
    num_steps: 1
    training_set_size: 1400
    sigma: 1e-3
    network: {type: random, mean_degree: 40}
NeuralNet: {start: empty}
Training: {batch_size: 5}
