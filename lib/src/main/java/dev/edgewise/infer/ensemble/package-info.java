/**
 * The neural method with one posterior draw from each seed. A net finds the valley, and each seed
 * then fits the data plus fresh noise, and prunes.
 */
package dev.edgewise.infer.ensemble;
