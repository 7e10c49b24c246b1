package dev.edgewise.jobs.read.array;

import dev.edgewise.data.NameOrder;
import dev.edgewise.jobs.read.file.Folders;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.numerics.Indices;
import java.io.BufferedReader;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** Sorted spikes as a list of events, with the columns node and time, in seconds. */
final class Spikes {
  private static final Pattern RATE =
      Pattern.compile("(?m)^\\s*sample_rate\\s*=\\s*(\\d+\\.?\\d*(?:[eE]\\+?\\d+)?)\\s*(#.*)?$");

  private Spikes() {}

  private static Frame frame(Contents file, double count, IntFunction<String> nodes, Values times) {
    return new Frame(file, count).with("node", nodes).with("time", times::text);
  }

  /** The folder of Kilosort or phy. Its params.py is read as text, and never run. */
  static Frame ofSorter(InputFile folder, Layout layout) throws IOException {
    Contents contents = new Contents(folder);
    double rate = Double.NaN;
    Set<String> noise = new TreeSet<>(NameOrder.NATURAL);
    for (String name : folder.files().inside(folder.name())) {
      InputFile file = new InputFile(folder.files(), name, TextForm.AUTO, folder.notes());
      if (name.endsWith(".npy")) {
        NumpyArrays.add(file, file.path().getName(), contents);
      } else if (name.endsWith(".py")) {
        try (BufferedReader lines = file.text(Limits.LINE_BYTES).open()) {
          for (String line; (line = lines.readLine()) != null; ) {
            Matcher given = RATE.matcher(line);
            rate = given.matches() ? Double.parseDouble(given.group(1)) : rate;
          }
        }
      } else {
        try (Table table = file.table("cluster_id")) {
          for (Row row = table.nextOfAnyWidth(); row != null; row = table.nextOfAnyWidth()) {
            if (row.cell(1).equalsIgnoreCase("noise")) {
              noise.add(row.cell(0));
            }
          }
        }
      }
    }
    if (!(rate > 0)) {
      throw contents.fault(
          "its spike times count samples, and no rate is given. Add a file params.py with a line"
              + " such as sample_rate = 30000");
    }
    StoredArray samples = contents.get(Folders.SPIKE_TIMES);
    boolean templates =
        contents.find("spike_clusters.npy") == null && contents.find("spike_templates.npy") != null;
    StoredArray owners = contents.get(templates ? "spike_templates.npy" : "spike_clusters.npy");
    if (owners.size() != samples.size()) {
      throw contents.fault(owners + " and " + samples + " differ in length");
    }
    contents.requireCells(samples.size(), 1);
    Values times = samples.values().read();
    Values units = owners.values().read();
    int[] kept = Indices.where((int) samples.size(), n -> !noise.contains(units.text(n)));
    if (kept.length < samples.size()) {
      folder.note("clusters that are labelled noise were left out: %s", noise);
    }
    double perSecond = rate;
    String clock =
        BigDecimal.valueOf(rate).stripTrailingZeros().toPlainString() + " samples in each";
    layout.add(Layout.Part.ARRAY, samples + " in seconds, at " + clock + ", and " + owners);
    return frame(
        contents, kept.length, n -> units.text(kept[n]), n -> times.number(kept[n]) / perSecond);
  }

  static boolean holdsUnits(Contents contents, StoredArray group) {
    return contents.find(group.name() + "/spike_times_index") != null;
  }

  /**
   * NWB's table of units: the times of one unit after another, and where each unit's end. Each
   * stretch in which all units were observed is a series.
   */
  static Frame ofUnits(Contents contents, String group) throws IOException {
    double[] times = contents.get(group + "/spike_times").numbers(contents);
    contents.requireCells(times.length, 1);
    double[] ends = contents.numbers(group + "/spike_times_index");
    double[] observed = contents.numbers(group + "/obs_intervals");
    double[] observedEnds = contents.numbers(group + "/obs_intervals_index");
    List<String> ids = contents.get(group + "/id").texts(contents);
    BitSet noise = noise(contents, group, ids);
    ValidTimes valid = new ValidTimes(contents);
    String[] owners = new String[times.length];
    for (int unit = noise.nextClearBit(0);
        unit < ends.length;
        unit = noise.nextClearBit(unit + 1)) {
      Arrays.fill(owners, unit == 0 ? 0 : (int) ends[unit - 1], (int) ends[unit], ids.get(unit));
      int from = unit == 0 || observed.length == 0 ? 0 : (int) observedEnds[unit - 1];
      if (observed.length > 0 && observedEnds[unit] > from) {
        valid.keep(Arrays.copyOfRange(observed, 2 * from, 2 * (int) observedEnds[unit]));
      }
    }
    int[] kept =
        Indices.where(times.length, n -> owners[n] != null && valid.stretch(times[n]) >= 0);
    Frame frame = frame(contents, kept.length, n -> owners[kept[n]], n -> times[kept[n]]);
    if (valid.whole()) {
      return frame;
    } else if (kept.length == 0) {
      throw contents.fault(
          "by its obs_intervals and invalid_times, there is no time at which all units were"
              + " observed. Save a list of the spikes of some that were");
    }
    contents.note(
        "each stretch that lies within all units' obs_intervals and outside invalid_times is a"
            + " series; they hold %s of %s spikes",
        kept.length, Arrays.stream(owners).filter(Objects::nonNull).count());
    return frame.with("series", n -> Integer.toString(valid.stretch(times[kept[n]])));
  }

  /** The units that a column of labels calls noise. */
  private static BitSet noise(Contents contents, String group, List<String> ids)
      throws IOException {
    BitSet noise = new BitSet();
    Predicate<StoredArray> labelling =
        array -> array.parent().equals(group + "/") && array.words() && array.vector(ids.size());
    for (StoredArray column : contents.arrays(labelling)) {
      List<String> labels = column.texts(contents);
      IntStream.range(0, ids.size())
          .filter(unit -> labels.get(unit).equalsIgnoreCase("noise"))
          .forEach(noise::set);
    }
    if (!noise.isEmpty()) {
      contents.note(
          "units that are labelled noise were left out: %s",
          noise.stream().mapToObj(ids::get).toList());
    }
    return noise;
  }

  /** A MATLAB cell array with a vector of times for each unit, or with a signal for each node. */
  static Frame ofCells(Contents contents, List<StoredArray> cells) throws IOException {
    contents.requireCells(cells.stream().mapToDouble(StoredArray::size).sum(), 1);
    List<String> owners = new ArrayList<>();
    DoubleStream.Builder all = DoubleStream.builder();
    boolean sorted = true;
    for (int unit = 0; unit < cells.size(); unit++) {
      double[] own = cells.get(unit).numbers(contents);
      sorted &= ArrayUtils.isSorted(own);
      Arrays.stream(own).forEach(all);
      owners.addAll(Collections.nCopies(own.length, "n" + unit));
    }
    double[] times = all.build().toArray();
    int length = times.length / cells.size();
    if (cells.stream().allMatch(cell -> cell.vector(length)) && !sorted) {
      Frame signals = new Frame(contents, length);
      Values values = n -> times[n];
      IntStream.range(0, cells.size())
          .forEach(unit -> signals.with("n" + unit, n -> values.text(unit * length + n)));
      return signals;
    } else if (!sorted) {
      throw contents.fault(
          "the vectors in %s are neither signals of one length, nor times of events in order",
          cells.get(0).family());
    }
    return frame(contents, times.length, owners::get, n -> times[n]);
  }
}
