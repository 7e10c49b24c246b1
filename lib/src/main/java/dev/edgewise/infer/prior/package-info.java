/**
 * What is believed of edges and their weights before the data are seen. Every sampler shares these.
 */
package dev.edgewise.infer.prior;
