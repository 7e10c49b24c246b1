package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.grid.GridFiles;
import dev.edgewise.jobs.read.grid.NetworkFile;
import dev.edgewise.jobs.read.grid.NodeFile;
import dev.edgewise.jobs.read.grid.PairFile;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.InputFiles;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A source with the networks that the user knows, and cut to a range of observations.
 *
 * @param networks the files of the truth, the reference and the allowed edges
 * @param coordinates a file of node, lat and lon; or null
 * @param pairs a file of what is known of pairs; or null
 * @param near whether the distance between the coordinates is such knowledge
 * @param from the first observation kept of each series; a negative one counts from the end
 * @param to one past the last
 */
public record Annotated(
    DataSource base,
    Map<Dataset.Role, String> networks,
    @Nullable String coordinates,
    @Nullable String pairs,
    boolean near,
    int from,
    int to,
    boolean directed,
    TextForm form)
    implements DataSource {

  @Override
  public Dataset load(InputFiles files, Consumer<String> notes) throws IOException {
    Dataset data = base.load(files, notes);
    if (sliced()) {
      data =
          data.withSeries(
              data.series().stream()
                  .filter(s -> place(to, s) - place(from, s) > 1)
                  .map(s -> s.slice(place(from, s), place(to, s)))
                  .toList());
    }
    Function<String, InputFile> named = name -> new InputFile(files, name, form, notes);
    for (Map.Entry<Dataset.Role, String> entry : new TreeMap<>(networks).entrySet()) {
      InputFile file = named.apply(entry.getValue());
      Network network =
          GridFiles.holdsGrid(file)
              ? GridFiles.network(file, data)
              : NetworkFile.read(file, data, directed, entry.getKey());
      data = data.with(entry.getKey(), network);
    }
    data = coordinates == null ? data : NodeFile.locate(named.apply(coordinates), data);
    data = pairs == null ? data : PairFile.read(named.apply(pairs), data, directed);
    return near ? PairFile.withDistances(data) : data;
  }

  private boolean sliced() {
    return from != 0 || to != Integer.MAX_VALUE;
  }

  private static int place(int index, Series series) {
    return index < 0 ? Math.max(0, series.length() + index) : Math.min(index, series.length());
  }

  @Override
  public @Nullable Size size() {
    return sliced() || !networks.isEmpty() || coordinates != null || pairs != null
        ? null
        : base.size();
  }

  @Override
  public DataSource representative() {
    return new Annotated(
        base.representative(), networks, coordinates, pairs, near, from, to, directed, form);
  }
}
