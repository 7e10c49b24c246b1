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
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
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

  static void print(Dataset data, Family family, List<String> notes, Terminal out) {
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
    List<String> names = data.targets().stream().limit(NAMES_SHOWN).map(Node::name).toList();
    String others = data.rows() > NAMES_SHOWN ? ", ..." : "";
    out.field("nodes", data.rows() + ": " + String.join(", ", names) + others);
    String length =
        lengths.getMin() + (lengths.getMax() > lengths.getMin() ? " to " + lengths.getMax() : "");
    String lost = empty == 0 ? "" : ", with " + empty + " in all that are empty or lost";
    out.field(
        "series",
        lengths.getCount() + ", of " + length + (exactTimes ? " events" : " rows") + lost);
    String shortest = plain(steps[0]);
    String longest = plain(steps[steps.length - 1]);
    String range =
        shortest.equals(longest) ? "" : " as a rule, and from " + shortest + " to " + longest;
    out.field(exactTimes ? "between events" : "step", plain(steps[steps.length / 2]) + range);
    Layers layers = Layers.of(data.series());
    if (layers.population()) {
      out.field("subjects", layers.subjects().size());
    }
    if (layers.conditions().size() > 1) {
      out.field("conditions", Readings.few(layers.conditions()) + "; the first is the baseline");
    }
    List<String> skipped =
        notes.stream()
            .filter(note -> note.contains(": skipped as "))
            .map(note -> "as " + StringUtils.substringAfter(note, ": skipped as "))
            .toList();
    out.field("skipped columns", skipped.isEmpty() ? "none" : String.join("; ", skipped));
    notes.stream()
        .filter(Layout::is)
        .limit(1)
        .forEach(note -> Layout.parts(note).forEach(out::field));
    notes.stream()
        .filter(note -> !note.contains(": skipped as ") && !Layout.is(note))
        .forEach(note -> out.field("note", note));
  }

  private static String plain(double value) {
    return new BigDecimal(value, new MathContext(7)).stripTrailingZeros().toPlainString();
  }
}
