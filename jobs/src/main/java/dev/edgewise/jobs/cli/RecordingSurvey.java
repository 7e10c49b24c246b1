package dev.edgewise.jobs.cli;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Layers;
import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.TextFile;
import dev.edgewise.model.Family;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;

/** Shows how a recording was read, for {@code check}. */
final class RecordingSurvey {
  private static final int NAMES_SHOWN = 12;

  private RecordingSurvey() {}

  /** Whether a name is that of a recording, and not of a config. */
  static boolean holdsData(Storage storage, String name) throws IOException {
    Path path = storage.locate(name);
    if (name.matches("(?is).*\\.(csv|tsv|parquet|xlsx|npy|npz|mat|h5|nc|nwb)(\\.gz)?")) {
      return true;
    }
    if (name.matches("(?is).*\\.(ya?ml|json)(\\.gz)?") || !storage.exists(path)) {
      return false;
    }
    Format format = Format.of(storage, path, name);
    if (format != Format.TEXT) {
      return format != Format.FOLDER || Config.packaged(name) == null;
    }
    try (BufferedReader reader =
        new TextFile(storage, path, name, Limits.FILE_BYTES, null).open()) {
      // A config has a key on some line of any three, and a table has none below its title.
      return reader
              .lines()
              .filter(line -> !line.isBlank() && !line.strip().startsWith("#"))
              .limit(20)
              .filter(line -> !line.matches("\\s*-.*|.*(:( .*)?|[{}\\[\\]],?)"))
              .count()
          > 2;
    }
  }

  static void print(Dataset data, Family family, List<String> notes, PrintWriter out) {
    boolean exactTimes = family.exactTimes();
    var lengths = data.series().stream().mapToInt(Series::length).summaryStatistics();
    double[] steps =
        data.series().stream()
            .flatMapToDouble(s -> IntStream.range(0, s.length() - 1).mapToDouble(s::step))
            .sorted()
            .toArray();

    long empty =
        data.series().stream()
            .flatMap(s -> Arrays.stream(s.states()))
            .filter(row -> Arrays.stream(row).allMatch(Double::isNaN))
            .count();
    String shortest = plain(steps[0]);
    String longest = plain(steps[steps.length - 1]);
    out.println(
        "  nodes            "
            + data.rows()
            + ": "
            + Terminal.plain(
                data.targets().stream()
                    .limit(NAMES_SHOWN)
                    .map(Node::name)
                    .collect(Collectors.joining(", ")))
            + (data.rows() > NAMES_SHOWN ? ", ..." : ""));
    out.println(
        "  series           "
            + lengths.getCount()
            + ", of "
            + lengths.getMin()
            + (lengths.getMax() > lengths.getMin() ? " to " + lengths.getMax() : "")
            + (exactTimes ? " events" : " rows")
            + (empty == 0 ? "" : ", with " + empty + " in all that are empty or lost"));
    out.println(
        (exactTimes ? "  between events   " : "  step             ")
            + plain(steps[steps.length / 2])
            + (shortest.equals(longest)
                ? ""
                : " as a rule, and from " + shortest + " to " + longest));
    Layers layers = Layers.of(data.series());
    if (layers.population()) {
      out.println("  subjects         " + layers.subjects().size());
    }
    if (layers.conditions().size() > 1) {
      out.println(
          "  conditions       "
              + Terminal.plain(Readings.few(layers.conditions()))
              + "; the first is the baseline");
    }

    List<String> skipped =
        notes.stream()
            .filter(note -> note.contains(": skipped as "))
            .map(note -> note.substring(note.indexOf(": skipped as ") + ": skipped ".length()))
            .toList();
    out.println(
        "  skipped columns  "
            + (skipped.isEmpty() ? "none" : Terminal.plain(String.join("; ", skipped))));
    notes.stream()
        .filter(Layout::is)
        .limit(1)
        .map(Layout::parts)
        .forEach(
            parts ->
                parts.forEach(
                    (label, words) -> out.printf("  %-16s %s%n", label, Terminal.plain(words))));
    notes.stream()
        .filter(note -> !note.contains(": skipped as ") && !Layout.is(note))
        .forEach(note -> out.println("  note             " + Terminal.plain(note)));
  }

  private static String plain(double value) {
    return new BigDecimal(value, new MathContext(7)).stripTrailingZeros().toPlainString();
  }
}
