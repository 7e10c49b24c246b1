package dev.edgewise.jobs.read.layout;

import dev.edgewise.InputException;
import dev.edgewise.data.NameOrder;
import dev.edgewise.data.Readings;
import dev.edgewise.jobs.read.file.Folders;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.NamedInput;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Table;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A recording in several files or a folder, each file one series or more. Nodes are joined by name.
 */
public final class Trials {
  private static final Pattern DATA =
      Pattern.compile(
          "(?i)(?!readme|licen[cs]e|~\\$).*\\.(csv|tsv|txt|dat|tab|gz|parquet|pq|xlsx|xlsm|npy|npz|mat|h5|hdf5?|nc4?|cdf|nwb)");

  /** How Spark, Arrow, Dask and DuckDB name the pieces of one table. */
  private static final Pattern PIECE =
      Pattern.compile(".*=.*/.*|(.*/)?(part[-._]?\\d|data_\\d|[0-9a-f]{8}[-0-9a-f]{24}).*");

  private Trials() {}

  /**
   * Without its codes for missing values, its empty nodes and its totals. The notes get its layout.
   */
  public static SeriesFile read(
      InputFiles files, List<String> given, ReadOptions options, Consumer<String> notes)
      throws IOException {
    SeriesFile file = asWritten(files, given, options, notes);
    new MissingCodes(file, options).blank();
    long[] readings = file.readings();
    // Where no node has two readings, the fault is not one node's.
    long fewest = Arrays.stream(readings).anyMatch(count -> count > 2) ? 2 : 1;
    BitSet seen = new BitSet();
    Map<String, List<String>> skipped = new TreeMap<>();
    for (int i = 0; i < file.nodes().size(); i++) {
      String node = file.nodes().get(i);
      if (node.length() > Limits.NAME_LENGTH) {
        throw file.fault(
            "the name %s is over the limit of %s characters",
            Table.quoted(node), Limits.NAME_LENGTH);
      } else if (readings[i] == 0
          || (readings[i] < fewest && !options.known(node))
          || Totals.isSum(file, i)) {
        String kind =
            readings[i] == 0
                ? "empty"
                : readings[i] == 1 ? "read only once" : "the sum of the others";
        skipped.computeIfAbsent(kind, added -> new ArrayList<>()).add(node);
      } else {
        seen.set(i);
      }
    }
    if (seen.isEmpty()) {
      throw file.fault("there are no observations of any node");
    }
    skipped.forEach((kind, names) -> file.note("skipped as %s: %s", kind, names));
    Layout layout = file.layout();
    long cells = file.rows().count() * seen.cardinality();
    long missing = cells - seen.stream().mapToLong(i -> readings[i]).sum();
    layout.add(Layout.Part.MISSING_CELLS, missing + " of " + cells);
    if (!layout.has(Layout.Part.MISSING_MARKS)) {
      layout.add(Layout.Part.MISSING_MARKS, "none");
    }
    notes.accept(layout.note(file.name()));
    return file.without(i -> !seen.get(i));
  }

  private static SeriesFile asWritten(
      InputFiles files, List<String> given, ReadOptions options, Consumer<String> notes)
      throws IOException {
    Format.Reading<Table> held = files.held(given);
    if (held != null) {
      return SeriesFile.read(held, options, notes);
    }
    List<String> names = files(files, given, options, notes);
    if (names.size() == 1) {
      return SeriesFile.read(options.file(files, names.get(0), notes), options);
    }

    List<SeriesFile> parts = new ArrayList<>();
    Set<String> said = new HashSet<>();
    for (String name : NameOrder.sorted(names)) {
      // Files that were written alike would each get the same note.
      Consumer<String> once =
          note -> {
            if (said.add(note.replace(name, ""))) {
              notes.accept(note);
            }
          };
      parts.add(SeriesFile.read(options.file(files, name, once), options));
      long rows = parts.stream().flatMap(part -> part.runs().stream()).mapToLong(List::size).sum();
      Limits.requireRoom(name, (double) rows, parts.get(0).nodes().size());
    }
    String name = given.get(0) + (given.size() > 1 ? " and " + (given.size() - 1) + " more" : "");
    parts.forEach(part -> requireSameUnit(parts.get(0), part));
    NamedInput all = options.file(files, name, notes);
    return options.join()
        ? NodeFiles.joined(all, parts)
        : joined(all, parts, options.columns().inputs());
  }

  /** Whether a file has the name of a table or an array. */
  public static boolean data(String file) {
    return DATA.matcher(new File(file).getName()).matches();
  }

  /** A file's name without its folder and its ending. */
  static String stem(String file) {
    return new File(file).getName().replaceFirst("(\\.\\w{1,7})?(\\.gz)?$", "");
  }

  /** The tables and arrays that some names stand for. */
  public static List<String> files(
      InputFiles files, List<String> given, ReadOptions options, Consumer<String> notes)
      throws IOException {
    List<String> names = new ArrayList<>();
    for (String name : given) {
      InputFile file = options.file(files, name, notes);
      names.addAll(file.format() == Format.FOLDER ? members(file, options) : List.of(name));
    }
    if (Set.copyOf(names).size() < names.size()) {
      throw new InputException(Readings.few(given) + ": a file is given twice");
    }
    return names;
  }

  /** The data files in a folder; or the folder itself, if it is one Parquet table. */
  private static List<String> members(InputFile folder, ReadOptions options) throws IOException {
    List<String> inside = folder.files().inside(folder.name());
    List<String> sorters =
        inside.stream()
            .filter(name -> name.endsWith("/" + Folders.SPIKE_TIMES))
            .map(name -> name.replaceFirst("/[^/]*$", ""))
            .toList();
    if (!sorters.isEmpty()) {
      return sorters;
    }
    // A file of a foreign format is refused by name only where there is no other.
    List<String> data = inside.stream().filter(Trials::data).toList();
    boolean parquet = !inside.isEmpty();
    for (int n = 0; n < inside.size() && parquet; n++) {
      String name = inside.get(n);
      parquet =
          (data.isEmpty() || !name.matches(".*\\.\\w+") || data(name))
              && folder.other(name).format() == Format.PARQUET;
    }
    if (parquet
        && (Folders.logged(folder.storage(), folder.path())
            || PIECE.matcher(inside.get(0).substring(folder.name().length())).matches()
            || (!options.join() && oneTable(folder, options)))) {
      return List.of(folder.name());
    }
    List<String> found = parquet ? inside : data;
    if (found.isEmpty()) {
      throw folder.fault("the folder holds no table or array");
    }
    if (found.size() < inside.size()) {
      List<String> others = inside.stream().filter(name -> !data(name)).toList();
      folder.note("files that are no data were left out: %s", others);
    }
    return found;
  }

  /**
   * Files that name their series or their nodes in each row may be cut anywhere, unless their rows
   * clash.
   */
  private static boolean oneTable(InputFile folder, ReadOptions options) throws IOException {
    InputFile silent = options.file(folder.files(), folder.name(), note -> {});
    try (Table table = SeriesFile.open(silent, options, List.of())) {
      return (table.column("series") >= 0 || table.column("node") >= 0)
          && !SeriesFile.read(silent, options).runs().isEmpty();
    } catch (InputException e) {
      return false;
    }
  }

  private static SeriesFile joined(NamedInput all, List<SeriesFile> parts, List<String> inputs) {
    List<String> names =
        NameOrder.sorted(parts.stream().flatMap(part -> part.nodes().stream()).distinct().toList());
    boolean stemsDiffer =
        parts.stream().map(part -> stem(part.name())).distinct().count() == parts.size();
    Layout layout = new Layout().add(Layout.Part.TOLD_APART_BY, "their files");
    List<List<Observation>> runs = new ArrayList<>();
    for (SeriesFile part : parts) {
      layout.add(part.layout());
      if (Collections.disjoint(parts.get(0).nodes(), new HashSet<>(part.nodes()))) {
        throw new InputException(
            NamedInput.filled(
                "%s has no node in common with %s. Each file is taken for a series of the same"
                    + " nodes. If they hold different nodes at the same times, give --join",
                part.name(), parts.get(0).name()));
      }
      int[] order = part.columnsOf(names);
      List<String> lacking =
          IntStream.range(0, order.length)
              .filter(i -> order[i] < 0)
              .mapToObj(names::get)
              .filter(node -> inputs.stream().noneMatch(input -> node.startsWith(input + "=")))
              .toList();
      if (!lacking.isEmpty()) {
        String remark = " lacks nodes that another file has, and they count as missing there: ";
        all.notes().accept(part.name() + remark + Readings.few(lacking));
      }

      for (List<Observation> run : part.runs()) {
        String label =
            (stemsDiffer ? stem(part.name()) : part.name())
                + (part.runs().size() > 1 ? "/" + run.get(0).series() : "");
        runs.add(run.stream().map(row -> row.from(part.name(), label).of(order)).toList());
      }
    }
    return new SeriesFile(all.name(), all.notes(), names, runs, parts.get(0).clock(), layout);
  }

  private static void requireSameUnit(SeriesFile first, SeriesFile part) {
    if (!first.clock().unit().equals(part.clock().unit())) {
      throw new InputException(
          NamedInput.filled(
              "%s counts time in %s, and %s in %s. Write the times of all files alike",
              part.name(), part.clock().unit(), first.name(), first.clock().unit()));
    }
  }
}
