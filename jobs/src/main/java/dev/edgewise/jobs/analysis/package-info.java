/**
 * Reduces stored samples to a posterior for each method and point, and judges it: its metrics, its
 * verdict and its files. Nothing here knows Spark, or the name of a model or a method.
 */
@NullMarked
package dev.edgewise.jobs.analysis;

import org.jspecify.annotations.NullMarked;
