# The paper's time against N: 100 steps of the neural method and 100 of MALA, on N transitions.
seed: !sweep {default: 0, range: [10]}
chains: 1
methods: [neural, ols, mala]
num_epochs: 10
write_predictions_every: 10
MCMC: {warmup: 90, n_samples: 10, thin: 1}
Data:
  dt: 0.02
  synthetic_data:
    N: !sweep {default: 100, values: [10, 20, 40, 100, 200]}
    num_steps: 2
    training_set_size: !coupled-sweep {default: 50, values: [5, 10, 20, 50, 100], target_name: N}
    sigma: 1e-3
    network:
      mean_degree: !coupled-sweep {default: 10, values: [3, 4, 6, 10, 14], target_name: N}
Training:
  batch_size: !coupled-sweep {default: 10, values: [1, 2, 4, 10, 20], target_name: N}
