/**
 * The paper's method: one training loop over two engines. The samples are the networks that the
 * optimiser passes through.
 */
package dev.edgewise.infer.neural;
