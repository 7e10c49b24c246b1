# Coverage when the truth is unlike the prior: equal, narrow and skewed weights; scale-free and dense graphs.
seed: !sweep {default: 0, range: [10]}
chains: 2
methods: [calibrated]
Data:
  dt: 0.02
  synthetic_data:
    N: 20
    training_set_size: 20
    num_steps: 5
    sigma: 1e-3
    network: !sweep
      values:
        - {mean_degree: 6, weights: {parameters: {lower: 0.5, upper: 0.5}}}
        - {mean_degree: 6, weights: {parameters: {lower: 0.2, upper: 0.3}}}
        - {mean_degree: 6, weights: {distribution: beta, parameters: {a: 1, b: 6}}}
        - {mean_degree: 6, type: BarabasiAlbert}
        - {mean_degree: 16}
