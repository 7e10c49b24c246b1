package dev.edgewise.jobs.result;

import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import java.util.Locale;

/**
 * Something that speaks against a result, with what to try.
 *
 * @param kind is the same for the same doubt at any point of a sweep
 * @param text starts in lower case, and has no full stop
 */
record Doubt(String kind, String text) {
  @FormatMethod
  static Doubt of(String kind, @FormatString String format, Object... values) {
    return new Doubt(kind, String.format(Locale.ROOT, format, values));
  }

  String sentence() {
    return Character.toUpperCase(text.charAt(0)) + text.substring(1) + ".";
  }
}
