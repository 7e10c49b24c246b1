/**
 * The one reader for every table that users give us, in whatever form it was saved, and the writer
 * of the CSV files that we give back. It knows nothing of what the columns mean.
 */
package dev.edgewise.jobs.table;
