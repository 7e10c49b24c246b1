/**
 * The only door to DJL's PyTorch engine. It sets what must be set before the engine loads, and
 * holds the calls that are safe per thread.
 */
package dev.edgewise.numerics.torch;
