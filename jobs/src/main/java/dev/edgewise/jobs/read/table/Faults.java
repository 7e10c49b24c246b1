package dev.edgewise.jobs.read.table;

import dev.edgewise.InputException;

/** Makes the error for a place in a file. */
@FunctionalInterface
public interface Faults {
  InputException fault(long line, String cause);
}
