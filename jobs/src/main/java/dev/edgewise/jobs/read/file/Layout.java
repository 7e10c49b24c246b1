package dev.edgewise.jobs.read.file;

import dev.edgewise.data.Readings;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/**
 * How a recording's file was taken. Each step of the reading adds what it decided. The result is
 * one note, which a run stores and shows among its assumptions, and which {@code check} prints.
 */
public final class Layout {
  private static final String START = "Read from ";

  /** What a reading decides. */
  public enum Part {
    FORMAT,
    SHEET,
    ARRAY,
    AXES,
    HEADER,
    NAMES,
    EACH_ROW,
    TIME,
    TOLD_APART_BY,
    MISSING_MARKS,
    MISSING_CELLS;

    private String label() {
      return StringUtils.capitalize(name().toLowerCase(Locale.ROOT).replace('_', ' '));
    }
  }

  private static final Pattern LABEL =
      Pattern.compile(
          Arrays.stream(Part.values())
              .map(Part::label)
              .collect(Collectors.joining("|", "\\. (", "): ")));

  private final Map<Part, Set<String>> parts = new EnumMap<>(Part.class);

  public Layout add(Part part, String words) {
    parts.computeIfAbsent(part, added -> new LinkedHashSet<>()).add(words);
    return this;
  }

  public boolean has(Part part) {
    return parts.containsKey(part);
  }

  public Layout set(Part part, String words) {
    parts.remove(part);
    return add(part, words);
  }

  public Layout add(Layout other) {
    other.parts.forEach((part, all) -> all.forEach(words -> add(part, words)));
    return this;
  }

  public String note(String file) {
    StringBuilder note = new StringBuilder(START + file);
    for (Map.Entry<Part, Set<String>> part : parts.entrySet()) {
      List<String> all = List.copyOf(part.getValue());
      note.append(". ").append(part.getKey().label()).append(": ");
      note.append(part.getKey() == Part.MISSING_MARKS ? String.join(", ", all) : Readings.few(all));
    }
    return note + ".";
  }

  /** Whether a note is a layout, and so no warning. */
  public static boolean is(String note) {
    return note.startsWith(START) && LABEL.matcher(note).find();
  }

  /** What such a note says, by label. */
  public static Map<String, String> parts(String note) {
    Map<String, String> parts = new LinkedHashMap<>();
    List<MatchResult> labels = LABEL.matcher(note).results().toList();
    for (int n = 0; n < labels.size(); n++) {
      int end = n + 1 < labels.size() ? labels.get(n + 1).start() : note.length() - 1;
      String label = labels.get(n).group(1).toLowerCase(Locale.ROOT);
      parts.merge(
          label, note.substring(labels.get(n).end(), end), (one, more) -> one + "; " + more);
    }
    return parts;
  }
}
