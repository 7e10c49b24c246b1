/**
 * The chance that an edge is real where the model may be wrong. Unit-free evidence for each pair of
 * nodes goes through a small network that has learnt from simulated worlds what such evidence is
 * worth.
 */
package dev.edgewise.assess.confidence;
