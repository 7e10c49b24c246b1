# The calibrated sampler beside the neural method and bounded least squares, on six kinds of data.
seed: !sweep {default: 0, range: [10]}
chains: 2
methods: [neural, bounded_ls, calibrated]
Data:
  dt: !coupled-sweep {values: [0.02, 0.02, 0.02, 0.02, 0.01, 0.02], target_name: synthetic_data}
  synthetic_data: !sweep
    values:
      - {N: 16, training_set_size: 10, num_steps: 5, sigma: 1e-4, network: {mean_degree: 6}}
      - {N: 16, training_set_size: 10, num_steps: 5, sigma: 1e-3, network: {mean_degree: 6}}
      - {N: 16, training_set_size: 10, num_steps: 5, sigma: 1e-2, network: {mean_degree: 6}}
      - {N: 20, training_set_size: 6, num_steps: 3, sigma: 1e-4, network: {mean_degree: 6}}
      - {N: 100, training_set_size: 750, num_steps: 10, sigma: 1e-3, network: {mean_degree: 6}}
      - {N: 100, training_set_size: 40, num_steps: 1, sigma: 1e-3, network: {mean_degree: 6}}
