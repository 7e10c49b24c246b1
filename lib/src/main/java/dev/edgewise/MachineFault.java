package dev.edgewise;

import org.jspecify.annotations.Nullable;

/**
 * A failure of the machine, and not of the input: a library that does not load, a device that is
 * broken or full. The same work may succeed elsewhere.
 */
public final class MachineFault extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public MachineFault(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
