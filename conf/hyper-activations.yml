# The paper's sweep over the activations of the hidden layers and of the last.
seed: !sweep {default: 0, range: [3]}
chains: 1
num_epochs: 40
write_predictions_every: -1
Data:
  synthetic_data: {N: 100, training_set_size: 70, num_steps: 10, network: {mean_degree: 6}}
Training: {batch_size: 5}
NeuralNet:
  activation_funcs:
    default: !sweep {default: tanh, values: [tanh, sigmoid, relu, softplus]}
    layer_specific:
      -1: !sweep {default: hardsigmoid, values: [hardsigmoid, sigmoid, relu]}
