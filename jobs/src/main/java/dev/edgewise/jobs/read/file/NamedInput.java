package dev.edgewise.jobs.read.file;

import com.google.errorprone.annotations.FormatMethod;
import dev.edgewise.InputException;
import dev.edgewise.data.Readings;
import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;
import java.util.function.Consumer;

/**
 * Something that the user gave. Each fault and each note about it starts with its name. Among the
 * values of a message, a collection is written as its first few items.
 */
public interface NamedInput {
  String name();

  /** Receives what the user should know. */
  Consumer<String> notes();

  /** What a row is called in a message. */
  default String unit() {
    return "line";
  }

  /** One of which nothing is known but these. */
  record Plain(String name, String unit, Consumer<String> notes) implements NamedInput {}

  /** For faults alone. */
  static NamedInput of(String name) {
    return new Plain(name, "line", note -> {});
  }

  default String place(long line) {
    return name() + (line > 0 ? ", " + unit() + " " + line : "");
  }

  default InputException fault(long line, String cause) {
    return new InputException(place(line) + ": " + cause);
  }

  @FormatMethod
  default InputException fault(long line, String cause, Object... values) {
    return fault(line, filled(cause, values));
  }

  default InputException fault(String cause) {
    return fault(0, cause);
  }

  @FormatMethod
  default InputException fault(String cause, Object... values) {
    return fault(filled(cause, values));
  }

  default void note(String remark) {
    notes().accept(name() + ": " + remark);
  }

  @FormatMethod
  default void note(String remark, Object... values) {
    note(filled(remark, values));
  }

  @FormatMethod
  static String filled(String message, Object... values) {
    Object[] written = Arrays.stream(values).map(NamedInput::written).toArray();
    return String.format(Locale.ROOT, message, written);
  }

  private static Object written(Object value) {
    return value instanceof Collection<?> items
        ? Readings.few(items.stream().map(String::valueOf).toList())
        : value;
  }
}
