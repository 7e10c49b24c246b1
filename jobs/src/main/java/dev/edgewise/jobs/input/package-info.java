/**
 * Where a dataset comes from: a simulation, a user's tables, the authors' HDF5, a power grid or a
 * retail system. Each source is a value, so equal sources give equal data.
 */
package dev.edgewise.jobs.input;
