/**
 * Simulated recordings with a known network, which break every model on purpose. The confidence of
 * edges is learnt from them.
 */
package dev.edgewise.worlds;
