package dev.edgewise.forecast;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.TimeCourse;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.prepare.path.PreparedProblem;
import dev.edgewise.targets.auto.FeatureModel;
import dev.edgewise.targets.auto.FeatureTable;
import dev.edgewise.targets.auto.GroupSelection;
import dev.edgewise.targets.study.LayerMoments;
import dev.edgewise.targets.study.LayerRows;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;

/**
 * One draw of a model without equations, in the standard units of its features. Effects within a
 * step have no direction, and simulating them as if they had blows up. So a run that has them gets
 * a quick fit without them, whose coefficients are drawn; what nodes share within a step is then in
 * the noise.
 */
record FeatureSteps(Shared shared, FeatureModel model, Drivers drivers) implements StepModel {
  /**
   * What all draws have in common.
   *
   * @param usual the length of the run's usual step
   * @param filter from a row's readings and the states before it to its states; empty if those are
   *     the readings
   */
  record Shared(
      PreparedProblem prepared,
      FeatureTable table,
      Membership member,
      double usual,
      double[][] filter,
      boolean levelsOpen) {}

  static Simulation.Maker maker(Forecaster setting) {
    Problem problem = setting.prepared.problem();
    boolean refitted = FeatureTable.of(problem).sameTime();
    FeatureTable table = FeatureTable.of(problem).ofThePast();
    List<GroupSelection> quick =
        Arrays.stream(refitted ? problem.responding() : new int[0])
            .mapToObj(i -> new GroupSelection(table, i).climbed())
            .toList();
    boolean layered = problem.data().layers() > 1;
    Shared shared =
        new Shared(
            setting.prepared,
            table,
            setting.origin().member(),
            Quantiles.median(Series.steps(problem.data().series())),
            filter(table, problem.transitions().timeline()),
            layered || (!setting.origin().lastOfRun() && setting.levelsBySeries));
    Function<List<Parameter>, FeatureModel> models = FeatureModel.maker(table);
    List<LayerRows> rows =
        Indices.list(layered && !refitted ? problem.rows() : 0, LayerRows.ofGroups(problem));
    LayerMoments.settle(rows);
    // A study draws no paths, so its drivers are left in the noise.
    int count = layered ? 0 : problem.surroundings().drivers().length;
    return (sample, random) -> {
      Parameter.Builder described = new Parameter.Builder();
      rows.forEach(target -> target.describe(sample.network(), described));
      quick.forEach(target -> target.draw(random, described));
      List<Parameter> parameters = layered || refitted ? described.build() : sample.parameters();
      double[][] loadings = new double[2 * count][];
      for (int k = 0; k < loadings.length; k++) {
        String name = Surroundings.driverName(k / 2, k % 2 == 1);
        loadings[k] = Parameter.byNode(parameters, name, table.nodes());
      }
      Drivers drivers =
          new Drivers(
              Parameter.byNode(sample.parameters(), Parameter.DRIVER_MEMORY, count),
              Dense.rows(table.nodes(), i -> Dense.column(loadings, i)),
              Parameter.byNode(parameters, Parameter.NOISE, table.nodes()));
      return new StepSimulation(
          setting, new FeatureSteps(shared, models.apply(parameters), drivers), random);
    };
  }

  /** The steady filter is linear, so a regression on what it did gives it back. */
  private static double[][] filter(FeatureTable table, Timeline timeline) {
    double[][] states = table.surroundings.filtered();
    int nodes = states.length;
    if (nodes == 0) {
      return states;
    }
    Dense.Entries entry =
        (n, row) -> n < nodes ? table.readings(n)[row + 1] : states[n % nodes][row + n / nodes - 1];
    IntFunction<double[]> column =
        n -> Dense.vector(timeline.length(), t -> entry.get(n, timeline.row(t)));
    Nuisance fit = new Nuisance(Dense.rows(2 * nodes, column), timeline.length());
    return Dense.rows(nodes, i -> fit.coefficients(column.apply(2 * nodes + i))[0]);
  }

  @Override
  public double inward(int node, double state) {
    return shared.table.standardised(node, shared.prepared.inward(shared.member, node, state));
  }

  @Override
  public double outward(int node, double state) {
    return shared.prepared.outward(shared.member, node, shared.table.unstandardised(node, state));
  }

  @Override
  public double[] expected(Track track, int t) {
    double[] next =
        model.changes(
            new FeatureModel.Past() {
              @Override
              public double state(int node, int lag) {
                return track.states()[Math.max(0, t + 1 - lag)][node];
              }

              @Override
              public double reading(int node) {
                return track.readings()[t][node];
              }

              @Override
              public double covariate(TimeCourse course) {
                return course.at(track.times()[t + 1], track.first());
              }
            });
    Arrays.setAll(next, i -> track.states()[t][i] + next[i] * track.step(t) / shared.usual);
    return next;
  }

  @Override
  public void filter(Track track, int t, double[] expected) {
    double[] readings = track.readings()[t + 1];
    double[] states = track.states()[t + 1];
    if (shared.filter.length == 0) {
      Arrays.setAll(states, i -> readings[i]);
      return;
    }
    double[] both =
        DoubleStream.concat(Arrays.stream(readings), Arrays.stream(track.states()[t])).toArray();
    Arrays.setAll(states, i -> SeriesKernels.create().dot(shared.filter[i], both));
  }

  @Override
  public boolean levelsOpen() {
    return shared.levelsOpen;
  }

  @Override
  public StepModel under(Scenario scenario, boolean holding) {
    return new FeatureSteps(shared, model.without(scenario.cuts()), drivers);
  }
}
