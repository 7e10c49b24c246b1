# Spins on a random network. --model epidemic and --model poisson work here too.
model: ising
seed: 0
chains: 2
methods: [calibrated]
Data:
  synthetic_data: {N: 40, num_steps: 1500}
