/**
 * The engine that defines what is right: DJL's PyTorch differentiates a tensor form of the solver.
 * It takes any dynamics, activation, loss, optimiser and device.
 */
package dev.edgewise.neural.autograd;
