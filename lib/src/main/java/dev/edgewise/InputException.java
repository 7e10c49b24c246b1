package dev.edgewise;

/** The user's file, config or command is at fault. The message is shown as it is, with no trace. */
public final class InputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }
}
