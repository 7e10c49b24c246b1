/**
 * Where a dataset comes from: a simulation, a recording, a power grid or a retail system. Each
 * source is a value, so equal sources give equal data.
 */
package dev.edgewise.jobs.read.source;
