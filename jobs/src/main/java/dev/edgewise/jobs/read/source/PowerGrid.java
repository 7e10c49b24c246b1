package dev.edgewise.jobs.read.source;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.grid.Contingency;
import dev.edgewise.grid.Field;
import dev.edgewise.grid.Line;
import dev.edgewise.grid.StandInGrid;
import dev.edgewise.jobs.read.grid.GridFiles;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.simulate.Solver;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The response of a grid to a cut.
 *
 * @param location a folder of CSV files or a MATPOWER case; null for the generated stand-in
 * @param cuts the two buses of each line to cut, by id or by name
 */
public record PowerGrid(
    @Nullable String location,
    List<List<String>> cuts,
    Contingency contingency,
    Solver solver,
    long seed)
    implements DataSource {

  @Override
  public Dataset load(InputFiles files, Consumer<String> notes) throws IOException {
    GridFiles.Named named =
        location == null
            ? new GridFiles.Named(StandInGrid.draw(seed), Map.of())
            : GridFiles.read(files, location, seed, notes);
    List<Line> lines =
        cuts.stream()
            .map(ends -> Line.between(bus(named, ends.get(0)), bus(named, ends.get(1))))
            .toList();
    Contingency.Response response = contingency.simulate(named.grid(), lines, solver, seed);
    String scale = String.format(Locale.ROOT, "%.6g", response.powerScale());
    notes.accept("Powers in MW were multiplied by " + scale + ", so that the grid can phase-lock");
    return response.data();
  }

  private static int bus(GridFiles.Named named, String name) {
    int index = named.grid().buses().stream().map(Node::name).toList().indexOf(name);
    index = index >= 0 ? index : named.aliases().getOrDefault(name, -1);
    if (index < 0) {
      String fault = named.aliases().containsKey(name) ? "several buses called " : "no bus ";
      throw new InputException("Power_grid.edges_to_cut: the grid has " + fault + name);
    }
    return index;
  }

  @Override
  public DataSource representative() {
    Contingency plain =
        new Contingency(0, 0, contingency.steps(), contingency.dt(), 0.1, 0, 0, 0, Field.IDEAL);
    return new PowerGrid(location, List.of(), plain, solver, 0);
  }
}
