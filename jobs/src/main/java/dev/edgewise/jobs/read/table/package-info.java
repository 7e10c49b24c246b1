/**
 * The one reader for every table that users give us, in whatever form it was saved. It knows
 * nothing of what the columns mean.
 */
package dev.edgewise.jobs.read.table;
