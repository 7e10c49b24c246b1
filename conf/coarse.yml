# Directed oscillators seen once per unit of time, and simulated finely in between.
seed: 0
chains: 4
Data:
  dt: 1
  directed: true
  integrator: rk4
  substeps: 4
  synthetic_data:
    N: 25
    training_set_size: 50
    num_steps: 5
    substeps: 100
    network: {mean_degree: 4, weights: {parameters: {upper: 0.25}}}
NeuralNet: {start: empty}
Training: {shuffle: true}
