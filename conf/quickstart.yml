# A random network of 50 oscillators, inferred by the paper's method and by the calibrated sampler.
model: kuramoto
seed: 0
chains: 2
methods: [neural, calibrated]
num_epochs: 20
Data:
  dt: 0.01
  synthetic_data:
    N: 50
    num_steps: 10
    training_set_size: 200
    sigma: 1e-3
    network: {type: random, mean_degree: 6}
NeuralNet: {start: empty}
Training: {batch_size: 5}
