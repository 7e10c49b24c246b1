package dev.edgewise.jobs.read.file;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of how their text is written.
 *
 * @param encoding the code page of files that are not Unicode; null to tell it from the text
 * @param missing further marks of a missing cell, numbers or text
 */
public record TextForm(Decimal decimal, @Nullable String encoding, List<String> missing)
    implements Serializable {
  public static final TextForm AUTO = new TextForm(Decimal.AUTO, null, List.of());

  /** The decimal mark, where the numbers themselves do not show it. */
  public enum Decimal {
    AUTO,
    POINT,
    COMMA
  }
}
