package dev.edgewise.jobs.read.grid;

import dev.edgewise.InputException;
import dev.edgewise.jobs.read.file.NamedInput;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.numerics.Dense;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The tables of a MATPOWER case file after its statements have run. An assignment to a column that
 * matters is applied if it is plain arithmetic, and refused otherwise.
 */
final class MatpowerScript {
  /** A row of a table. A cell that is not known is NaN. */
  record Entry(int line, double[] values) {}

  private static final Pattern TABLE = Pattern.compile("(?s)\\w+\\.(\\w+)\\s*=\\s*\\[(.*)]");
  private static final Pattern SCALAR = Pattern.compile("(?s)([\\w.]+)\\s*=(?!=)(.*)");
  private static final Pattern CHANGE =
      Pattern.compile("(?s)\\w+\\.(bus|gen|branch)\\s*(?:\\((.*?)\\))?\\s*=(?!=)(.*)");

  /** MATPOWER's names for the columns of each table, in order. */
  private static final Map<String, List<String>> COLUMNS =
      Map.of(
          "bus",
              List.of(
                  "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN".split(" ")),
          "gen", List.of("GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN".split(" ")),
          "branch",
              List.of(
                  "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX"
                      .split(" ")));

  private static final Pattern USED =
      Pattern.compile("BUS_(I|TYPE)|PD|GEN_(BUS|STATUS)|PG|PMAX|[FT]_BUS|BR_(R|X|STATUS)");

  private final NamedInput file;
  private final Map<String, List<Entry>> tables = new HashMap<>();
  private final Map<String, Double> scalars =
      new HashMap<>(Map.of("pi", Math.PI, "PQ", 1.0, "PV", 2.0, "REF", 3.0, "NONE", 4.0));

  /** For each open if or loop: whether its statements run, or null if that is not known. */
  private final List<@Nullable Boolean> blocks = new ArrayList<>();

  MatpowerScript(BufferedReader reader, NamedInput file) throws IOException {
    this.file = file;
    for (List<String> names : COLUMNS.values()) {
      names.forEach(column -> scalars.put(column, names.indexOf(column) + 1.0));
    }
    StringBuilder statement = new StringBuilder();
    int line = 0;
    int first = 1;
    int depth = 0;
    int comments = 0;
    for (String raw; (raw = reader.readLine()) != null; ) {
      line++;
      comments += raw.strip().matches("[%#]\\{") ? 1 : 0;
      String text =
          comments > 0
              ? ""
              : raw.replaceAll("(?<![\\w)\\]'])'[^']*'|\"[^\"]*\"", "''")
                  .replaceFirst("[%#].*", "");
      comments -= comments > 0 && raw.strip().matches("[%#]}") ? 1 : 0;
      // A vertical tab stands for a line break that ends nothing.
      for (char c :
          (text.contains("...") ? text.substring(0, text.indexOf("...")) + "\13" : text + "\n")
              .toCharArray()) {
        depth = Math.max(0, depth + ("[({".indexOf(c) >= 0 ? 1 : "])}".indexOf(c) >= 0 ? -1 : 0));
        if (depth == 0 && ";,\n".indexOf(c) >= 0) {
          run(statement.toString().strip(), first);
          statement.setLength(0);
        } else if (statement.length() > 0 || c > ' ') {
          first = statement.length() == 0 ? line : first;
          statement.append(c);
        }
      }
    }
    if (depth > 0 || comments > 0) {
      throw file.fault(
          depth > 0 ? first : line,
          (depth > 0 ? "a table or a bracket" : "a block comment") + " is never closed");
    }
  }

  List<Entry> table(String title) {
    List<Entry> table = tables.get(title);
    if (table == null || table.isEmpty()) {
      throw file.fault("the case has no table mpc." + title);
    }
    return table;
  }

  private void run(String statement, int line) {
    Matcher table = TABLE.matcher(statement);
    Matcher change = CHANGE.matcher(statement);
    Matcher scalar = SCALAR.matcher(statement);
    if (control(statement) || blocks.contains(false)) {
      return;
    }
    if (table.matches() && COLUMNS.containsKey(table.group(1)) && !blocks.contains(null)) {
      tables.put(table.group(1), entries(table.group(2), line));
    } else if (change.matches()) {
      change(
          change.group(1), Objects.requireNonNullElse(change.group(2), ""), change.group(3), line);
    } else if (scalar.matches()) {
      if (!scalar.group(1).contains(".")
          && statement.matches("(?s)mpc\\s*=.*")
          && !tables.isEmpty()) {
        throw refusal(line, "the case", "it is replaced");
      }
      scalars.put(
          scalar.group(1), blocks.contains(null) ? Double.NaN : valueOrNaN(scalar.group(2)));
    }
  }

  /** Follows ifs and loops, and says whether the statement was one of their keywords. */
  private boolean control(String statement) {
    String word = statement.split("\\W", 2)[0];
    if (word.matches("if|for|while|switch|try")) {
      double condition = word.equals("if") ? valueOrNaN(statement.substring(2)) : Double.NaN;
      blocks.add(Double.isNaN(condition) ? null : Boolean.valueOf(condition != 0));
    } else if (word.matches("else|elseif|end|endif|endfor") && !blocks.isEmpty()) {
      Boolean ran = blocks.remove(blocks.size() - 1);
      if (word.startsWith("else")) {
        blocks.add((ran == null || word.equals("elseif")) ? null : Boolean.valueOf(!ran));
      }
    } else {
      return false;
    }
    return true;
  }

  private double valueOrNaN(String text) {
    try {
      return MatlabExpression.value(text, new Place(this, -1, -1));
    } catch (IllegalArgumentException e) {
      return Double.NaN;
    }
  }

  private List<Entry> entries(String body, int first) {
    List<Entry> entries = new ArrayList<>();
    int line = first;
    for (String text : body.split("\n", -1)) {
      for (String row : text.split(";", -1)) {
        if (!row.isBlank()) {
          String[] cells = row.strip().split("[\\s,]+", -1);
          entries.add(new Entry(line, Arrays.stream(cells).mapToDouble(this::cell).toArray()));
        }
      }
      line += 1 + (int) text.chars().filter(c -> c == '\13').count();
    }
    return entries;
  }

  private double cell(String text) {
    return Table.numeric(text) ? Table.glance(text) : valueOrNaN(text);
  }

  private void change(String title, String place, String formula, int line) {
    List<Entry> table = tables.getOrDefault(title, List.of());
    String[] parts = place.split(",", 2);
    List<String> names = Objects.requireNonNull(COLUMNS.get(title));
    int[] columns = {};
    try {
      columns =
          MatlabExpression.columns(parts.length == 2 ? parts[1] : "", new Place(this, -1, -1));
      if (blocks.contains(null)) {
        throw new IllegalArgumentException("it stands in a condition or a loop");
      }
      int[] rows =
          parts[0].strip().equals(":")
              ? IntStream.rangeClosed(1, table.size()).toArray()
              : MatlabExpression.columns(parts[0], new Place(this, -1, -1));
      for (int row : rows) {
        double[] values =
            Dense.vector(
                columns.length, n -> MatlabExpression.value(formula, new Place(this, row, n)));
        for (int n = 0; n < values.length; n++) {
          cells(title, row, columns[n])[columns[n] - 1] = values[n];
        }
      }
    } catch (IllegalArgumentException e) {
      IntPredicate used = c -> c <= names.size() && USED.matcher(names.get(c - 1)).matches();
      if (columns.length == 0 || Arrays.stream(columns).anyMatch(used)) {
        String why =
            e instanceof NumberFormatException ? "it is not plain arithmetic" : "" + e.getMessage();
        throw refusal(line, "mpc." + title, why);
      }
      // No later formula may use what is now unknown.
      for (int c : columns) {
        table.stream()
            .filter(entry -> c <= entry.values.length)
            .forEach(entry -> entry.values[c - 1] = Double.NaN);
      }
    }
  }

  private InputException refusal(int line, String what, String why) {
    return file.fault(
        line,
        "this change to %s cannot be applied, since %s. Load the case in MATPOWER, and write it out"
            + " with savecase",
        what,
        why);
  }

  private double[] cells(String title, int row, int column) {
    List<Entry> table = tables.getOrDefault(title, List.of());
    if (row < 1 || row > table.size() || column > table.get(row - 1).values.length) {
      throw new IllegalArgumentException("it reaches outside the table");
    }
    return table.get(row - 1).values;
  }

  /**
   * The cell that a formula is worked out for: its row, and which of the columns that are assigned.
   */
  private record Place(MatpowerScript script, int row, int nth) implements MatlabExpression.Scope {

    @Override
    public double scalar(String variable) {
      return known(script.scalars.getOrDefault(variable, Double.NaN), variable);
    }

    @Override
    public double entry(String table, int given, int[] columns) {
      int column =
          columns.length == 1
              ? columns[0]
              : nth >= 0 && nth < columns.length ? columns[nth] : Integer.MAX_VALUE;
      String title = table.substring(table.indexOf('.') + 1);
      return known(script.cells(title, given == 0 ? row : given, column)[column - 1], table);
    }

    private static double known(double value, String what) {
      if (Double.isNaN(value)) {
        throw new IllegalArgumentException("the value of " + what + " is not known");
      }
      return value;
    }
  }
}
