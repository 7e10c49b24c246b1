/**
 * The fast engine: the same parameters as the DJL block, stepped with a hand-derived gradient on
 * the Vector API. It serves Adam, squared error and the built-in dynamics, on the CPU.
 */
package dev.edgewise.neural.fused;
