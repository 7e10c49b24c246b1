/**
 * The Spark job that reduces stored samples to a posterior for each method and point. What a
 * posterior means is left to the package result.
 */
@NullMarked
package dev.edgewise.jobs.analysis;

import org.jspecify.annotations.NullMarked;
