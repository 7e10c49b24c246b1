# Outbreaks that each start in a few of ten towns.
model: sis
chains: 1
num_epochs: 60
Data:
  dt: 0.1
  recovery: 0.5
  synthetic_data:
    N: 10
    training_set_size: 300
    num_steps: 1
    sigma: 1e-4
    init_phases: {distribution: beta, parameters: {a: 0.2, b: 1}}
    network: {mean_degree: 3}
NeuralNet: {start: empty}
Training: {shuffle: true}
