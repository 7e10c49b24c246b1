package dev.edgewise.jobs.read.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.grid.Grid;
import dev.edgewise.jobs.cli.Edgewise;
import dev.edgewise.jobs.read.grid.GridFiles;
import dev.edgewise.jobs.read.table.InputFiles;
import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableGroup;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApplicationFilesTest {
  static final String CASE =
      """
      function mpc = ring
      mpc.bus = [
        10 3 0;  % the slack bus
        20 1 60;
        30 1 40;
        40 4 5;
      ];
      mpc.gen = [10 50 0 0 0 1 100 1; 20 70 0 0 0 1 100 0];
      mpc.branch = [
        10 20 0 0.5 0 0 0 0 0 0 1;
        20 30 0 1 0 0 0 0 0 0 1;
        10 30 0.06 0.08 0 0 0 0 0 0 1;
        10 30 0 0.01 0 0 0 0 0 0 0;
      ];
      """;

  @TempDir Path folder;

  private Grid grid(Path place) throws IOException {
    return GridFiles.read(new InputFiles(Reading.STORAGE, null), place.toString(), 0, note -> {})
        .grid();
  }

  @Test
  void aMatpowerCaseLeavesOutWhatIsOutOfService() throws IOException {
    Grid grid = grid(Edgewise.file(folder, "ring.m", CASE));
    assertThat(grid.buses()).extracting(Node::name).containsExactly("10", "20", "30");
    assertThat(grid.powers()).containsExactly(100, -60, -40);
    assertThat(grid.network().get(0, 1)).isCloseTo(2 / (13.0 / 3), within(1e-12));
    assertThat(grid.network().get(0, 2)).isBetween(0.9, 1.0);
  }

  @Test
  void aGridFolderIsBalancedAroundItsPlants() throws IOException {
    Edgewise.file(folder, "buses.csv", "id,name,lat,lon\n1,North,55,0\n2,Mid,53,0\n3,South,51,0\n");
    Edgewise.file(folder, "lines.csv", "from,to,voltage_kv,length_km\n1,2,400,5\n2,3,200,5\n");
    Edgewise.file(folder, "plants.csv", "capacity_mw,lat,lon\n500,51.2,0.1\n");
    Grid grid = grid(folder);
    assertThat(grid.powers()[2]).isEqualTo(500);
    assertThat(Arrays.stream(grid.powers()).sum()).isCloseTo(0, within(1e-9));
    assertThat(grid.network().get(1, 2)).isCloseTo(1 / 2.5, within(1e-12));
    assertThatThrownBy(
            () ->
                Reading.config(
                    "{Data: {directory: '"
                        + folder
                        + "'}, Power_grid: {edges_to_cut: [[North, Mid]]}}"))
        .hasMessageContaining("splits the grid");
  }

  @Test
  void aCitysWeightsFallWithTravelTimeAndSumToOneForEachOrigin() throws IOException {
    Edgewise.file(folder, "origin_sizes.csv", "ward,size\nw1,1.5\nw2,2.5\nw3,1\n");
    Edgewise.file(folder, "dest_sizes.csv", "centre,size\nEast,0.5\nWest,0.25\n");
    Edgewise.file(folder, "times.csv", "ward,East,West\nw1,10,40\nw2,20,20\nw3,30,10\n");
    Reading city =
        Reading.config(
            "{model: harris-wilson, Data: {directory: '"
                + folder
                + "', synthetic_data: {num_steps: 4}}}");
    assertThat(city.names()).containsExactly("East", "West");
    assertThat(city.data().network(Dataset.Role.TRUTH).get(0, 0))
        .isCloseTo(1 / (1 + Math.exp(-0.75)), within(1e-12));
    assertThat(city.data().series().get(0).drives()[0]).containsExactly(1.5, 2.5, 1);
  }

  @Test
  void aCitysTablesJoinByNameWhereTheyHaveTheSameNames() throws IOException {
    Edgewise.file(folder, "origin_sizes.csv", "ward,size\nw1,1.5\nw2,2.5\n");
    Edgewise.file(folder, "dest_sizes.csv", "East,West\n0.5,0.25\n");
    Edgewise.file(folder, "times.csv", "ward,West,East\nw2,20,20\nw1,40,10\n");
    Edgewise.file(folder, "centres.csv", "name,lat,lon\nWest,51,-1\nEast,52,1\n");
    Dataset city =
        Reading.config(
                "{model: harris-wilson, Data: {directory: '"
                    + folder
                    + "', synthetic_data: {num_steps: 4}}}")
            .data();
    assertThat(city.network(Dataset.Role.TRUTH).get(0, 0))
        .isCloseTo(1 / (1 + Math.exp(-0.75)), within(1e-12));
    assertThat(city.targets().get(0).longitude()).isEqualTo(1);
  }

  @Test
  void numberedNodesMayBeWrittenWithAPointInASideFile() throws IOException {
    Path series = Edgewise.file(folder, "s.csv", "time,1,2\n0,0.1,0.2\n1,0.3,0.4\n");
    Path truth = Edgewise.file(folder, "n.csv", "source,target,weight\n1.0,2.0,0.5\n");
    assertThat(
            Reading.series(series, "Data.truth=" + truth)
                .data()
                .network(Dataset.Role.TRUTH)
                .dense())
        .containsExactly(0, 0.5, 0.5, 0);
  }

  @Test
  void coordinatesReachANumberedNodeThatIsWrittenWithAPoint() throws IOException {
    Path series = Edgewise.file(folder, "s.csv", "time,1,2\n0,0.1,0.2\n1,0.3,0.4\n");
    Path places = Edgewise.file(folder, "c.csv", "node,lat,lon\n1.0,50.5,3.5\n2.0,51.5,4.5\n");
    assertThat(Reading.series(series, "Data.coordinates=" + places).data().targets())
        .containsExactly(new Node("1", 50.5, 3.5), new Node("2", 51.5, 4.5));
  }

  @Test
  void aClockUnderAnotherNameIsNotSilentlyANode() throws IOException {
    Path series =
        Edgewise.file(folder, "s.csv", "Uhr,a,b\n0,1,2\n0.5,1.2,2.3\n1,1.3,2.4\n1.5,1.7,2.9\n");
    assertThat(Reading.series(series, "Data.dt=0.5").notes())
        .anyMatch(note -> note.contains("Uhr rises in equal steps"));
  }

  @Test
  void aMisspeltNodeInALongTableIsNamed() throws IOException {
    Path series =
        Edgewise.file(
            folder, "s.csv", "time,node,value\n0,a,1\n0,bb,2\n1,a,1\n1,b,2\n2,a,1\n2,b,2\n");
    assertThat(Reading.series(series).notes())
        .anyMatch(note -> note.endsWith("skipped as read only once: bb"));
  }

  @Test
  void theAuthorsHdf5LayoutIsRead() throws IOException {
    try (WritableHdfFile file = HdfFile.write(folder.resolve("data.h5"))) {
      WritableGroup training = file.putGroup("training_data");
      training.putDataset(
          "phases", new float[][][][] {{{{1}, {2}, {3}}, {{1.5f}, {2.5f}, {3.5f}}}});
      training.putDataset(
          "eigen_frequencies", new float[][][][] {{{{4}, {5}, {6}}, {{4}, {5}, {6}}}});
      WritableGroup network = file.putGroup("true_network");
      network.putDataset("_vertices", new int[] {0, 1, 2});
      network.putDataset("_edges", new int[][] {{0, 1}, {1, 2}});
      network.putDataset("_edge_weights", new double[] {0.5, 0.25});
    }
    Reading reading = Reading.config("Data: {dt: 0.1, load_from_dir: '" + folder + "'}");
    assertThat(reading.transitions()).containsExactly(0.1, 1, 2, 3, 1.5, 2.5, 3.5);
    assertThat(reading.data().series().get(0).drives()[0]).containsExactly(4, 5, 6);
    assertThat(reading.data().network(Dataset.Role.TRUTH).dense())
        .containsExactly(0, 0.5, 0, 0.5, 0, 0.25, 0, 0.25, 0);
  }
}
