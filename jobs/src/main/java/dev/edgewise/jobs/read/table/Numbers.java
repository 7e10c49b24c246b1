package dev.edgewise.jobs.read.table;

import dev.edgewise.jobs.read.file.TextForm;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The numbers of one table, which has either decimal points or decimal commas. A cell such as 1,234
 * counts as decimal only if another cell shows that commas are.
 */
final class Numbers {
  private static final Set<String> MISSING =
      Set.of(
          "", "na", "n/a", "nan", "-nan", "null", "none", "#n/a", "<na>", "nat", "n.a.", ".", "..",
          "...", "-", "--", "---", "\u2013", "\u2014", "\u2026", "?", ":");

  /** As accountants write a negative number. */
  private static final Pattern BRACKETED =
      Pattern.compile("\\(\\s*([\\d.,][^()]*?)\\s*\\)|([\\d.,]*\\d)-");

  private static final Pattern ERROR_CELL =
      Pattern.compile("#(N/A|NV|NULL!|DIV/0!|[\\p{Lu}_/¿¡]{3,13}[!?])", Pattern.CASE_INSENSITIVE);
  private static final Pattern COMMA = Pattern.compile("[+-]?\\d*,\\d+([eE][+-]?\\d+)?");
  private static final Pattern MAYBE_THOUSANDS = Pattern.compile("[+-]?[1-9]\\d{0,2},\\d{3}");
  private static final Pattern POINT_THOUSANDS = Pattern.compile("[+-]?[1-9]\\d{0,2}(\\.\\d{3})+");
  private static final Pattern POINT_GROUPED =
      Pattern.compile("[+-]?[1-9]\\d{0,2}(,\\d{3})+\\.\\d+|[+-]?[1-9]\\d{0,2}(,\\d{3}){2,}");
  private static final Pattern COMMA_GROUPED =
      Pattern.compile("[+-]?[1-9]\\d{0,2}(\\.\\d{3})+,\\d+");
  private static final Pattern SPACED_GROUP =
      Pattern.compile("(?<=\\d)[ \u00a0\u202f'’](?=\\d{3}(\\D|$))");

  private final TextForm.Decimal declared;
  private @Nullable Example point;
  private @Nullable Example comma;
  private boolean commaCertain;

  /** A cell that shows which mark the table uses. */
  private record Example(long line, String text) {
    @Override
    public String toString() {
      return "\"" + text + "\" on line " + line;
    }
  }

  Numbers(TextForm.Decimal declared) {
    this.declared = declared;
  }

  /**
   * The mark that some first rows leave no doubt about, so that the other must separate thousands.
   */
  static TextForm.Decimal shown(List<Row> head) {
    List<String> cells = head.stream().flatMap(row -> Arrays.stream(row.cells())).toList();
    long points = cells.stream().filter(Numbers::surePoint).count();
    long commas = cells.stream().filter(Numbers::sureComma).count();
    long either =
        cells.stream()
            .filter(cell -> simple(cell) && POINT_THOUSANDS.matcher(cell).matches())
            .count();
    // A column of labels such as "1,2" must not turn all the readings into thousands.
    return points > 0 && commas == 0
        ? TextForm.Decimal.POINT
        : points == 0 && commas > either ? TextForm.Decimal.COMMA : TextForm.Decimal.AUTO;
  }

  private static boolean surePoint(String cell) {
    return cell.contains(".")
        && (simple(cell)
            ? !POINT_THOUSANDS.matcher(cell).matches()
            : POINT_GROUPED.matcher(cell).matches());
  }

  private static boolean sureComma(String cell) {
    return cell.contains(",")
        && COMMA.matcher(cell).matches()
        && !MAYBE_THOUSANDS.matcher(cell).matches();
  }

  /** Empty, a word for no value, or a spreadsheet's error in any language. */
  static boolean missing(String cell) {
    return (cell.length() <= 4 && MISSING.contains(cell.toLowerCase(Locale.ROOT)))
        || (cell.charAt(0) == '#' && ERROR_CELL.matcher(cell).matches());
  }

  static boolean numeric(String cell) {
    return new Numbers(TextForm.Decimal.AUTO).plain(cell, 0) != null;
  }

  /** The cell as Java writes numbers, or null if it is not a number. */
  @Nullable String plain(String cell, long line) {
    if (declared == TextForm.Decimal.COMMA && POINT_THOUSANDS.matcher(cell).matches()) {
      return cell.replace(".", "");
    } else if (simple(cell)) {
      point = point == null && cell.indexOf('.') >= 0 ? new Example(line, cell) : point;
      return cell;
    }
    Matcher negative = BRACKETED.matcher(cell);
    if (negative.matches()) {
      return plain("-" + Objects.requireNonNullElse(negative.group(1), negative.group(2)), line);
    }
    String text = SPACED_GROUP.matcher(cell.replace('\u2212', '-')).replaceAll("");
    if (POINT_GROUPED.matcher(text).matches()
        || (declared == TextForm.Decimal.POINT && MAYBE_THOUSANDS.matcher(text).matches())) {
      return plain(text.replace(",", ""), line);
    }
    if (COMMA.matcher(text).matches() || COMMA_GROUPED.matcher(text).matches()) {
      comma = comma == null ? new Example(line, cell) : comma;
      commaCertain |= !MAYBE_THOUSANDS.matcher(text).matches();
      return text.replace(".", "").replace(',', '.');
    }
    return simple(text) ? plain(text, line) : null;
  }

  /**
   * Whether the text is [sign] digits [. digits] [exponent]. By hand, since every cell comes here.
   */
  private static boolean simple(String text) {
    int at = text.startsWith("-") || text.startsWith("+") ? 1 : 0;
    int digits = 0;
    for (boolean dotted = false; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c >= '0' && c <= '9') {
        digits++;
      } else if (c == '.' && !dotted) {
        dotted = true;
      } else {
        break;
      }
    }
    if (at < text.length() && (text.charAt(at) == 'e' || text.charAt(at) == 'E')) {
      int from = at + (text.startsWith("-", at + 1) || text.startsWith("+", at + 1) ? 2 : 1);
      at = from;
      while (at < text.length()
          && at < from + 3
          && text.charAt(at) >= '0'
          && text.charAt(at) <= '9') {
        at++;
      }
      digits = at > from ? digits : 0;
    }
    return digits > 0 && at == text.length();
  }

  /** Refuses a table whose decimal mark is mixed or cannot be told. */
  void requireConsistent(Table table) {
    if (comma != null && point != null) {
      String or = commaCertain ? "" : ", or give --decimal point if the comma separates thousands";
      long line = Math.max(comma.line, point.line);
      throw table.fault(
          line, "%s has a comma and %s a point. Use one decimal mark%s", comma, point, or);
    }
    if (comma != null && !commaCertain && declared == TextForm.Decimal.AUTO) {
      throw table.fault(
          comma.line,
          "the comma in \"%s\" could be a decimal mark or separate thousands. Give --decimal comma"
              + " or --decimal point",
          comma.text);
    }
  }
}
