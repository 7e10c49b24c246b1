package dev.edgewise.jobs.read.table;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.TextFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** The rows of a text table. The delimiter is the one that cuts the first lines most evenly. */
final class DelimitedRows extends RowSource {
  /** In order of preference: a file with both semicolons and commas has decimal commas. */
  private static final char[] DELIMITERS = {'\t', ';', ',', '|', ' '};

  private static final int SURVEYED_LINES = 300;
  private static final Pattern COMMENT =
      Pattern.compile("(#+|%+|//|!|@|\\*+|;+ )(\\s*)(.*)", Pattern.DOTALL);
  private static final Pattern TIME = Pattern.compile("(?i)t|time|date|timestamp|year");
  private static final int MOST_COLUMNS = Limits.NODES + 16;

  private final BufferedReader reader;
  private final CsvParser parser;
  private final char delimiter;

  /** The usual number of cells in a row. */
  private final int width;

  private @Nullable Row held;
  private boolean started;
  private long line;

  DelimitedRows(TextFile file, String name) throws IOException {
    super(name, "line", new Layout());
    notes = file.notes();
    List<String> head = new ArrayList<>();
    try (BufferedReader survey = file.open()) {
      long size = 0;
      for (String text;
          head.size() < SURVEYED_LINES
              && size < Limits.LINE_BYTES
              && (text = survey.readLine()) != null; ) {
        size += text.length();
        if (text.trim().indexOf(0) >= 0 && head.isEmpty()) {
          throw input.fault(1, "this is binary data, not text");
        }
        if (!text.isBlank() && !COMMENT.matcher(text).matches()) {
          head.add(text);
        }
      }
    }
    // What stands above the table says nothing of its delimiter.
    List<String> body = head.subList(head.size() > 40 ? head.size() / 2 : 0, head.size());
    delimiter = delimiter(body);
    parser = parser(delimiter);
    width = body.isEmpty() ? 0 : count(body.get(body.size() / 2), delimiter) + 1;
    List<String> titles = List.of("tabs", "semicolons", "commas", "bars", "spaces");
    layout.add(
        Layout.Part.FORMAT,
        "text, separated by " + titles.get(ArrayUtils.indexOf(DELIMITERS, delimiter)));
    reader = file.open();
  }

  private static int count(String text, char delimiter) {
    String bare = text.replaceAll("\"[^\"]*+\"", "x");
    return StringUtils.countMatches(delimiter == ' ' ? spaced(bare) : bare, delimiter);
  }

  private static char delimiter(List<String> lines) {
    char best = ',';
    double bestScore = 0;
    for (char candidate : DELIMITERS) {
      Map<Integer, Long> widths = new HashMap<>();
      lines.forEach(text -> widths.merge(count(text, candidate), 1L, Long::sum));
      // Lines without the candidate say nothing for it.
      widths.put(0, 0L);
      long commonest = Collections.max(widths.values());
      // A later candidate must be clearly more regular than an earlier one.
      if (commonest > 2 * bestScore) {
        best = candidate;
        bestScore = (double) commonest;
      }
    }
    return best;
  }

  private static String spaced(String text) {
    return text.strip().replaceAll("[ \t]+", " ");
  }

  private static CsvParser parser(char delimiter) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(delimiter);
    settings.getFormat().setLineSeparator("\n");
    settings.setCommentProcessingEnabled(false);
    settings.setMaxColumns(MOST_COLUMNS);
    settings.setMaxCharsPerColumn(Limits.NAME_LENGTH);
    settings.setNullValue("");
    settings.setEmptyValue("");
    settings.setSkipEmptyLines(false);
    settings.setReadInputOnSeparateThread(false);
    return new CsvParser(settings);
  }

  @Override
  public @Nullable Row next() throws IOException {
    if (held != null) {
      Row row = held;
      held = null;
      return row;
    }
    boolean afterBlank = false;
    Row names = null;
    for (String text; (text = reader.readLine()) != null; ) {
      long first = ++line;
      Matcher comment = COMMENT.matcher(text);
      if (!text.isEmpty()
          && !Character.isLetterOrDigit(text.charAt(0))
          && comment.matches()
          && isComment(comment)) {
        Row named = started ? null : names(comment.group(3), first);
        names = names == null ? named : names;
        continue;
      }
      String whole = text.indexOf('"') < 0 ? text : withContinuation(text);
      Row row = new Row(first, cells(whole, first), afterBlank);
      if (row.width() > 0) {
        started = true;
        if (names == null
            || names.width() != row.width()
            || Arrays.stream(row.cells()).anyMatch(Row::word)) {
          return row;
        }
        held = row;
        return names;
      }
      afterBlank = true;
    }
    return null;
  }

  /**
   * A mark may also start a name, as in "#OTU ID" or "% moisture", and then its row is as wide as
   * the rest.
   */
  private boolean isComment(Matcher marked) {
    boolean spaced = !marked.group(2).isEmpty();
    if (marked.group(1).startsWith(";")) {
      return delimiter != ';';
    }
    return count(marked.group(), delimiter) + 1 != width
        || (spaced
            && (delimiter == ' '
                || (marked.group(1).startsWith("#") && !marked.group(3).startsWith("of "))))
        || (width == 1 && !Numbers.missing(marked.group()));
  }

  /**
   * The names in a comment above the first row, where numpy.savetxt puts them; null if it is prose.
   */
  private @Nullable Row names(String comment, long first) {
    if (comment.length() > Limits.NAME_LENGTH * (long) width
        || count(comment, delimiter) + 1 != width
        || comment.contains("\"")) {
      return null;
    }
    String[] cells =
        (delimiter == ' ' ? spaced(comment) : comment).split(Pattern.quote("" + delimiter), -1);
    Arrays.setAll(cells, c -> Table.trimmed(cells[c]));
    boolean timed = TIME.matcher(Header.key(cells[0])).matches();
    return Arrays.stream(cells).allMatch(Row::word)
            && (timed || (delimiter != ' ' && !comment.contains(" ")))
        ? new Row(first, cells, false)
        : null;
  }

  /** Joins the lines of a quoted cell that holds line breaks. */
  private String withContinuation(String text) throws IOException {
    long first = line;
    StringBuilder whole = new StringBuilder(text);
    while (insideQuotes(whole)) {
      String more = reader.readLine();
      if (more == null || whole.length() > text.length() + Limits.NAME_LENGTH) {
        throw input.fault(first, "a quote is opened and never closed");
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
      if (cells == null) {
        return new String[0];
      }
      Arrays.setAll(cells, c -> Table.trimmed(cells[c]));
      return cells;
    } catch (TextParsingException e) {
      throw input.fault(
          first,
          "the row is past the limits of %s nodes and %s characters in a cell",
          Limits.NODES,
          Limits.NAME_LENGTH);
    }
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
