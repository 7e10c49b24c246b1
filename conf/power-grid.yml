# The paper's line failure, on a generated grid of its size. For a real grid, add
#   --set Data.directory=FOLDER_OR_CASE.m
seed: 0
chains: 1
methods: [neural, outages]
num_epochs: 40
Data: {dt: 0.01, alpha: 1, beta: 0.2, kappa: 30}
Power_grid:
  random_cuts: 2      # or name them: edges_to_cut: [[12, 15], [40, 41]]
  delay: 1
  num_steps: 400
NeuralNet: {start: complete}
Training: {batch_size: 2, nu: 10}
