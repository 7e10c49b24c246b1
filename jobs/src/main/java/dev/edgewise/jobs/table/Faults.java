package dev.edgewise.jobs.table;

import dev.edgewise.InputException;

/** Makes the error for a place in a file. */
@FunctionalInterface
public interface Faults {
  InputException fault(long line, String cause);
}
