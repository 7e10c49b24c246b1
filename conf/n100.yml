# 100 oscillators with plenty of data, inferred by the paper's method from its own start.
seed: 0
chains: 2
methods: [ols, neural]
num_epochs: 10
Data:
  dt: 0.01
  synthetic_data:
    N: 100
    num_steps: 10
    training_set_size: 750
    sigma: 1e-3
    network: {type: random, mean_degree: 6}
Training: {batch_size: 5}
