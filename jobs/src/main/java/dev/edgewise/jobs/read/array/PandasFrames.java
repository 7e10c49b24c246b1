package dev.edgewise.jobs.read.array;

import dev.edgewise.InputException;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A DataFrame in HDF5, in pandas' fixed format or its table format. Some of its attributes are
 * pickles, from which names are picked as text, and which are never run.
 */
record PandasFrames(Contents contents, StoredArray group) {
  private static final Pattern PICKLED_NAME =
      Pattern.compile("(?m)^(?:\\(lp0\n|a)?(?:V(.*)|[IL](-?\\d+)L?)$");
  private static final Pattern ESCAPE = Pattern.compile("\\\\u([0-9a-f]{4})");

  static boolean holdsOne(StoredArray group) {
    return group.attribute("pandas_type").matches("frame|frame_table");
  }

  Frame read() throws IOException {
    return group.attribute("pandas_type").equals("frame")
        ? fixed(group.name() + "/")
        : table(group.name() + "/table/");
  }

  private InputException refusal(String what) {
    return contents.fault(
        "the DataFrame %s has %s, which Edgewise does not read from HDF5. In Python:"
            + " pandas.read_hdf(FILE, KEY).reset_index().to_parquet(\"data.parquet\")",
        group.name(), what);
  }

  private Frame fixed(String parent) throws IOException {
    List<String> prefixes =
        Indices.list(
            Math.min(Limits.NODES, Integer.parseInt(group.attribute("nblocks"))),
            n -> parent + "block" + n);
    if (!group.attribute("axis0_variety").equals("regular")) {
      throw refusal("several levels of column names");
    }
    for (String block : prefixes) {
      if (contents.find(block + "_values") == null || contents.find(block + "_items") == null) {
        throw refusal("a column of pickled text or objects");
      }
    }
    boolean levels = group.attribute("axis1_variety").equals("multi");
    Frame frame =
        new Frame(contents, contents.get(parent + (levels ? "axis1_label0" : "axis1")).size());
    int depth = levels ? Integer.parseInt(group.attribute("axis1_nlevels")) : 1;
    for (int level = 0; level < depth; level++) {
      StoredArray index = contents.find(parent + (levels ? "axis1_level" + level : "axis1"));
      if (index == null
          || (index.attributes().containsKey("freq")
              && index.attribute("kind").equals("integer")
              && !index.attribute("freq").equals("N."))) {
        throw refusal("an index of periods or objects");
      }
      IntFunction<String> cells = cells(index, "kind");
      Values codes = levels ? contents.get(parent + "axis1_label" + level).values().read() : n -> n;
      frame.with(
          index.attribute("name").replaceFirst("^N\\.$", ""),
          n -> codes.number(n) < 0 ? "" : cells.apply((int) codes.number(n)));
    }
    for (String block : prefixes) {
      StoredArray values = contents.get(block + "_values");
      List<String> names = contents.get(block + "_items").texts(contents);
      add(frame, names, values, cells(values, "value_type"));
    }
    return frame;
  }

  private Frame table(String parent) throws IOException {
    StoredArray index = contents.get(parent + "index");
    String info = group.attribute("info");
    if (index.attribute("index_kind").equals("integer")
        && info.contains("Vfreq")
        && info.contains("offsets")) {
      throw refusal("an index of periods");
    }
    Matcher name = Pattern.compile("Vindex_name\np\\d+\nV(.*)").matcher(info);
    String title = name.find() ? unescaped(name.group(1)) : "";
    Frame frame = new Frame(contents, index.shape()[0]);
    frame.with(title, cells(index, index.attribute("index_kind"), info.contains("Vtz")));
    for (StoredArray block :
        contents.arrays(array -> array.parent().equals(parent) && !array.equals(index))) {
      if (block.attribute(block.leaf() + "_meta").contains("category")) {
        throw refusal("a categorical column");
      }
      List<String> names =
          PICKLED_NAME
              .matcher(block.attribute(block.leaf() + "_kind"))
              .results()
              .map(found -> found.group(1) == null ? found.group(2) : unescaped(found.group(1)))
              .toList();
      IntFunction<String> cells = cells(block, block.attribute(block.leaf() + "_dtype"), false);
      IntFunction<String> marked =
          n -> block.words() && cells.apply(n).equals("nan") ? "" : cells.apply(n);
      add(frame, names, block, marked);
    }
    return frame;
  }

  private void add(Frame frame, List<String> names, StoredArray block, IntFunction<String> cells) {
    if (block.shape().length == 2 ? block.shape()[1] != names.size() : names.size() != 1) {
      throw refusal("column names that are neither text nor whole numbers");
    } else if (names.stream().anyMatch(name -> name.indexOf('\ufffd') >= 0)) {
      throw refusal("accents in its column names");
    }
    IntStream.range(0, names.size())
        .forEach(c -> frame.with(names.get(c), row -> cells.apply(row * names.size() + c)));
  }

  /** In the fixed format, where one of an array's attributes names its kind. */
  private IntFunction<String> cells(StoredArray array, String key) throws IOException {
    return cells(array, array.attribute(key), array.attributes().containsKey("tz"));
  }

  private static String unescaped(String name) {
    Function<MatchResult, String> letter =
        code -> Character.toString(Integer.parseInt(code.group(1), 16));
    return ESCAPE.matcher(name).replaceAll(letter.andThen(Matcher::quoteReplacement));
  }

  /**
   * Dates and durations are stored as counts, in a unit that the kind names. Dates with a zone are
   * in UTC.
   */
  private IntFunction<String> cells(StoredArray array, String kind, boolean zoned)
      throws IOException {
    contents.requireNumbers(array.size());
    Matcher time = Pattern.compile("(datetime|timedelta)64(?:\\[(\\w+).*)?").matcher(kind);
    if (!time.matches()) {
      return array.values().read()::text;
    }
    String unit = Objects.requireNonNullElse(time.group(2), "ns");
    Values values = Conventions.dates(Conventions.ofDatetime(unit), array.values().read());
    int digits = 3 * List.of("s", "ms", "us", "ns").indexOf(unit);
    return n -> {
      String stamp = values.text(n);
      return stamp.isEmpty()
          ? ""
          : time.group(1).equals("timedelta")
              ? BigDecimal.valueOf((long) values.number(n), digits).toPlainString()
              : zoned ? stamp + (stamp.contains(" ") ? "Z" : " 00:00Z") : stamp;
    };
  }
}
