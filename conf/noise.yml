# The paper's error against noise, for first and second order.
seed: !sweep {default: 0, range: [10]}
chains: 1
methods: [neural, ols, mala]
num_epochs: !coupled-sweep {default: 500, values: [500, 2500], target_name: alpha}
Data:
  dt: 0.02
  alpha: !sweep {default: 0, values: [0, 1]}
  synthetic_data:
    N: 16
    training_set_size: !coupled-sweep {default: 10, values: [10, 40], target_name: alpha}
    num_steps: !coupled-sweep {default: 5, values: [5, 6], target_name: alpha}
    sigma: !sweep {default: 1e-3, values: [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1]}
    network: {type: random, mean_degree: 6}
Training: {batch_size: 5}
