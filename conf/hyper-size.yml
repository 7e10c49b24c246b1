# The paper's sweep over the depth and the width of the network.
seed: !sweep {default: 0, range: [3]}
chains: 1
num_epochs: 40
write_predictions_every: -1
Data:
  synthetic_data: {N: 100, training_set_size: 70, num_steps: 10, network: {mean_degree: 6}}
Training: {batch_size: 5}
NeuralNet:
  num_layers: !sweep {default: 5, values: [1, 3, 5, 8]}
  nodes_per_layer:
    default: !sweep {default: 20, values: [5, 10, 20, 40, 80]}
