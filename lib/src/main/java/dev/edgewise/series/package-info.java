/**
 * Observed time series and what is known about the nodes they belong to. Everything here is sorted
 * and unwrapped; only a recording whose path is yet to be reconstructed has missing values.
 */
package dev.edgewise.series;
