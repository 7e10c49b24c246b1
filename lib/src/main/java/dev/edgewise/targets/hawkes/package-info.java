/**
 * Events at exact times: their likelihood, at a cost that grows with their number alone. It also
 * has the quick fit that learns their time scales, and their simulator.
 */
package dev.edgewise.targets.hawkes;
