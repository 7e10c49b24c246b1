/**
 * Inner loops, each in a scalar form that defines it and a Vector API form that is used when the
 * JDK's module is present. None uses a lane reduction, whose order of summation changes as the JIT
 * warms up.
 */
package dev.edgewise.numerics;
