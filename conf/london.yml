# The paper's cost network, on a generated city of London's size. For real tables, add
#   --set Data.directory=FOLDER
model: harris-wilson
seed: 0
chains: 1
num_epochs: 10
Data:
  dt: 0.001
  alpha: 0.92
  beta: 0.54
  kappa: 8.3
  epsilon: 2
  synthetic_data:
    num_steps: 10000
    training_set_size: 2500
    sigma: 0.14
    origin_size_std: 0.1
NeuralNet:
  num_layers: 2
  activation_funcs: {default: tanh, layer_specific: {-1: sigmoid}}
Training: {batch_size: 2}
