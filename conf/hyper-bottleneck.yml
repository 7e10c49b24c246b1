# The paper's comparison of bottleneck (autoencoder) shapes with its plain network.
seed: !sweep {default: 0, range: [3]}
chains: 1
num_epochs: 40
write_predictions_every: -1
Data:
  synthetic_data: {N: 100, training_set_size: 70, num_steps: 10, network: {mean_degree: 6}}
Training: {batch_size: 5}
NeuralNet:
  nodes_per_layer:
    default: 20
    layer_specific: !sweep
      values:
        - {}
        - {1: 10, 2: 5, 3: 10}
        - {0: 40, 2: 10, 4: 40}
        - {0: 80, 1: 40, 3: 40, 4: 80}
