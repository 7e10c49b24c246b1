/**
 * Spark aggregations from stored samples to edges, distributions and metrics. The driver sees only
 * the metrics and what the report shows.
 */
package dev.edgewise.jobs.analysis;
