/**
 * What is known of one method at one sweep point once its samples are aggregated, and the stored
 * draws behind that. Nothing here judges it.
 */
package dev.edgewise.jobs.analysis.fit;
