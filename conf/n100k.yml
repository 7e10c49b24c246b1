# One directed network of 100,000 nodes from 400 transitions. Give it --conf spark.driver.memory=7g.
seed: 0
chains: 1
methods: [calibrated]
Data:
  dt: 0.02
  directed: true
  synthetic_data:
    N: 100000
    num_steps: 1
    training_set_size: 400
    sigma: 1e-3
    network: {type: random, mean_degree: 6}
    eigen_frequencies: {shared: true}
