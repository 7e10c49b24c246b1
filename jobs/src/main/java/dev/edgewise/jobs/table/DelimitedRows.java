package dev.edgewise.jobs.table;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import dev.edgewise.InputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The rows of a text table. The delimiter is the one that cuts the first lines most evenly. */
final class DelimitedRows implements RowSource {
  /** In order of preference: a file with both semicolons and commas has decimal commas. */
  private static final char[] DELIMITERS = {'\t', ';', ',', '|', ' '};

  private static final int SURVEYED_LINES = 60;
  private static final int LONGEST_CELL = 4096;
  private static final int MOST_COLUMNS = Limits.NODES + 16;

  private final String name;
  private final BufferedReader reader;
  private final CsvParser parser;
  private final char delimiter;
  private final List<String> notes;
  private long line;

  DelimitedRows(TextFile file, String name) throws IOException {
    this.name = name;
    notes = file.notes();
    List<String> head = new ArrayList<>();
    try (BufferedReader survey = file.open()) {
      long size = 0;
      for (String text;
          head.size() < SURVEYED_LINES
              && size < Limits.LINE_BYTES
              && (text = survey.readLine()) != null; ) {
        size += text.length();
        if (!text.isBlank()) {
          head.add(text);
        }
      }
    }
    delimiter = delimiter(head);
    parser = parser(delimiter);
    reader = file.open();
  }

  @Override
  public List<String> notes() {
    return notes;
  }

  private static char delimiter(List<String> lines) {
    char best = ',';
    double bestScore = 0;
    for (char candidate : DELIMITERS) {
      long commonest =
          lines.stream()
              .map(text -> text.strip().isEmpty() ? "" : text.replaceAll("\"[^\"]*+\"", "x"))
              .map(
                  text ->
                      (candidate == ' ' ? spaced(text) : text)
                          .chars()
                          .filter(c -> c == candidate)
                          .count())
              .filter(count -> count > 0)
              .collect(Collectors.groupingBy(count -> count, Collectors.counting()))
              .values()
              .stream()
              .mapToLong(n -> n)
              .max()
              .orElse(0);
      // A later candidate must be clearly more regular than an earlier one.
      if (commonest > 2 * bestScore) {
        best = candidate;
        bestScore = (double) commonest;
      }
    }
    return best;
  }

  private static String spaced(String text) {
    return text.strip().replaceAll(" +", " ");
  }

  private static CsvParser parser(char delimiter) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(delimiter);
    settings.getFormat().setLineSeparator("\n");
    settings.setCommentProcessingEnabled(false);
    settings.setMaxColumns(MOST_COLUMNS);
    settings.setMaxCharsPerColumn(LONGEST_CELL);
    settings.setNullValue("");
    settings.setEmptyValue("");
    settings.setSkipEmptyLines(false);
    settings.setReadInputOnSeparateThread(false);
    return new CsvParser(settings);
  }

  @Override
  public @Nullable Row next() throws IOException {
    boolean afterBlank = false;
    for (String text; (text = reader.readLine()) != null; ) {
      long first = ++line;
      String[] cells = cells(text.indexOf('"') < 0 ? text : withContinuation(text), first);
      Row row = new Row(first, cells, afterBlank);
      if (row.width() == 0) {
        afterBlank = true;
      } else if (!(text.startsWith("# ") || (text.startsWith("#") && row.filled() == 1))) {
        return row;
      }
    }
    return null;
  }

  /** Joins the lines of a quoted cell that holds line breaks. */
  private String withContinuation(String text) throws IOException {
    long first = line;
    StringBuilder whole = new StringBuilder(text);
    while (insideQuotes(whole)) {
      String more = reader.readLine();
      if (more == null || whole.length() > text.length() + LONGEST_CELL) {
        throw new InputException(name + ", line " + first + ": a quote is opened and never closed");
      }
      line++;
      whole.append(' ').append(more);
    }
    return whole.toString();
  }

  /** A quote opens a cell only at its start; elsewhere it is a character, as in 5" disk. */
  private boolean insideQuotes(CharSequence text) {
    boolean inside = false;
    boolean mayOpen = true;
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c == '"' && (inside || mayOpen)) {
        inside = !inside;
        mayOpen = true;
      } else if (!inside && (c != ' ' || delimiter == ' ')) {
        mayOpen = c == delimiter;
      }
    }
    return inside;
  }

  private String[] cells(String text, long first) {
    try {
      String[] cells =
          text.isBlank() ? null : parser.parseLine(delimiter == ' ' ? spaced(text) : text);
      return cells == null
          ? new String[0]
          : Arrays.stream(cells).map(Table::trimmed).toArray(String[]::new);
    } catch (TextParsingException e) {
      throw new InputException(
          name
              + ", line "
              + first
              + ": the row is past the limits of "
              + Limits.NODES
              + " nodes and "
              + LONGEST_CELL
              + " characters in a cell",
          e);
    }
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
