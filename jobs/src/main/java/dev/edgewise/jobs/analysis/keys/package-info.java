/** Sums up a run that has a network for each key. Its memory does not grow with their number. */
package dev.edgewise.jobs.analysis.keys;
