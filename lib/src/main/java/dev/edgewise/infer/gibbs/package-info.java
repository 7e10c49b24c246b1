/**
 * A Gibbs sampler for the exact one-step likelihood under a spike-and-slab prior. Its intervals and
 * edge probabilities are probability statements.
 */
package dev.edgewise.infer.gibbs;
