/**
 * Observed time series and what is known about the nodes they belong to. Everything here is already
 * clean: sorted, unwrapped and without gaps.
 */
package dev.edgewise.series;
