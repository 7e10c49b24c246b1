# The three models whose nodes have rates of their own, which are inferred with the network.
model: !sweep [lotka-volterra, sis, michaelis-menten]
seed: !sweep {range: [10]}
chains: 2
methods: [ols, calibrated]
Data:
  dt: 0.05
  directed: true
  synthetic_data:
    N: 20
    training_set_size: 100
    num_steps: 10
    sigma: 1e-3
    network: {mean_degree: 3}
