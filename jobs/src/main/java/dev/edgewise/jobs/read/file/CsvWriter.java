package dev.edgewise.jobs.read.file;

import java.io.IOException;
import java.io.Writer;
import java.util.regex.Pattern;

/**
 * Writes CSV that is safe to open in a spreadsheet: text that would run as a formula gets a leading
 * apostrophe, which our reader takes off again. NaN is an empty cell.
 */
public final class CsvWriter {
  private static final Pattern FORMULA = Pattern.compile("'*[=+\\-@\t\r].*", Pattern.DOTALL);
  private static final Pattern NUMBER = Pattern.compile("[+-]?\\d+(\\.\\d+)?");

  private final Writer out;

  public CsvWriter(Writer out) {
    this.out = out;
  }

  public static String unguarded(String cell) {
    return cell.startsWith("'") && FORMULA.matcher(cell).matches() ? cell.substring(1) : cell;
  }

  public void row(Object... cells) throws IOException {
    for (int c = 0; c < cells.length; c++) {
      if (c > 0) {
        out.write(',');
      }
      if (cells[c] instanceof Number number) {
        out.write(Double.isNaN(number.doubleValue()) ? "" : number.toString());
      } else {
        out.write(escaped(cells[c].toString()));
      }
    }
    out.write('\n');
  }

  private static String escaped(String text) {
    if (text.chars().allMatch(Character::isLetterOrDigit)) {
      return text;
    }
    String guarded =
        FORMULA.matcher(text).matches() && !NUMBER.matcher(text).matches() ? "'" + text : text;
    return guarded.chars().anyMatch(c -> "\",;\t\r\n|#".indexOf(c) >= 0)
        ? '"' + guarded.replace("\"", "\"\"") + '"'
        : guarded;
  }
}
