/**
 * Reduces stored samples to a posterior for each method and sweep point, in tasks or in memory.
 * Nothing here knows Spark, or the name of a model or a method.
 */
package dev.edgewise.jobs.analysis.aggregate;
