/**
 * Numerical integration of a Dynamics between observations, in three forms that agree: plain
 * doubles, tensors and a hand-derived adjoint. The simulators are here too.
 */
package dev.edgewise.simulate;
