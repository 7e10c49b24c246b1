/**
 * What people read first: summary.json and report.html. Both are made on the driver from the
 * results of an analysis.
 */
package dev.edgewise.jobs.report;
