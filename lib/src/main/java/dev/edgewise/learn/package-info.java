/**
 * Simulated recordings with a known network, which break every model on purpose, and the training
 * of the confidence on them. Only the command learn uses it.
 */
package dev.edgewise.learn;
