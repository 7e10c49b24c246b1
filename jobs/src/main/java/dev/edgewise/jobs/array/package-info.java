/** Reads the arrays of NumPy, MATLAB and HDF5 files. */
@NullMarked
package dev.edgewise.jobs.array;

import org.jspecify.annotations.NullMarked;
