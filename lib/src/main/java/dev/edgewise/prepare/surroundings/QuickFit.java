package dev.edgewise.prepare.surroundings;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.auto.FeatureTable;
import dev.edgewise.targets.auto.GroupSelection;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.DriverPaths;
import dev.edgewise.targets.terms.SparseFit;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A sparse fit of a problem, as the search for its surroundings needs it. */
abstract class QuickFit {
  final Problem problem;
  final Timeline timeline;
  final int[] targets;

  QuickFit(Problem problem) {
    this.problem = problem;
    timeline = problem.transitions().timeline();
    targets = problem.responding();
  }

  /** A model with terms starts from the edges of a pilot. */
  static QuickFit of(Problem problem, Network pilot) {
    return problem.family().obstacle(Family.Use.REGRESSION) == null
        ? new OfTerms(problem, pilot)
        : new OfGroups(problem);
  }

  /** With the delays that its edges want, where it can have any. */
  QuickFit delayed(int longest) {
    return this;
  }

  Surroundings surroundings() {
    return problem.surroundings();
  }

  /** Fitted afresh. */
  abstract QuickFit with(Surroundings other);

  /** Of each of the targets, and zero where it was not seen. */
  abstract double[][] residuals();

  /** With the price of its edges, and two for each of the targets' own terms. */
  abstract double deviance();

  /**
   * What the targets say of some paths of the drivers, once the edges are fitted beside them, or
   * else left out.
   */
  abstract List<DriverPaths.Target> driven(double[][] drivers, boolean edges, RandomStream random);

  /** The residuals, each with a mean square of one. */
  final double[][] standardResiduals() {
    return Arrays.stream(residuals()).map(QuickFit::standard).toArray(double[][]::new);
  }

  static double[] standard(double[] residuals) {
    DoubleStream squares = Arrays.stream(residuals).filter(r -> r != 0).map(r -> r * r);
    return Dense.divided(residuals, Math.sqrt(squares.average().orElse(1)));
  }

  /** Of a model with terms. */
  static final class OfTerms extends QuickFit {
    private final Design design;
    private Network network;
    private final SparseFit fit;

    OfTerms(Problem problem, Network start) {
      super(problem);
      design = new Design(problem);
      fit = SparseFit.prune(design, start);
      network = fit.network();
    }

    @Override
    QuickFit with(Surroundings other) {
      Problem changed = problem.with(other);
      return new OfTerms(changed, SparseFit.search(new Design(changed), network).network());
    }

    @Override
    double[][] residuals() {
      return design.residuals(fit.network());
    }

    @Override
    double deviance() {
      return fit.deviance()
          + 2.0 * Arrays.stream(targets).map(i -> design.observations(i) - design.freedom(i)).sum();
    }

    @Override
    List<DriverPaths.Target> driven(double[][] drivers, boolean edges, RandomStream random) {
      Design driven = new Design(problem.with(surroundings().withDrivers(drivers)));
      network =
          (edges
                  ? SparseFit.search(driven, network)
                  : SparseFit.prune(driven, Network.empty(problem.rows(), problem.columns())))
              .network();
      double[][] left = driven.residuals(network);
      IntToDoubleFunction noise =
          i -> Math.sqrt(SeriesKernels.create().dot(left[i], left[i]) / driven.freedom(i));
      return Arrays.stream(targets)
          .mapToObj(i -> driven.driven(i, network, noise.applyAsDouble(i), random))
          .toList();
    }
  }

  /** Of a model without equations. */
  static final class OfGroups extends QuickFit {
    final FeatureTable table;
    final List<GroupSelection> selections;
    private @Nullable List<GroupSelection> moving;

    OfGroups(Problem problem) {
      this(problem, target -> null);
    }

    private OfGroups(Problem problem, IntFunction<@Nullable GroupSelection> kept) {
      super(problem);
      table = FeatureTable.of(problem);
      selections =
          Indices.list(
              targets.length,
              n ->
                  Objects.requireNonNullElseGet(
                      kept.apply(n), () -> new GroupSelection(table, targets[n]).climbed()));
    }

    @Override
    QuickFit delayed(int longest) {
      return longest == 0 ? this : Delays.fitted(this, longest);
    }

    /** Only the targets whose delays change are fitted again. */
    OfGroups shifted(int[][] shifts) {
      int[][] now = surroundings().shifts();
      return new OfGroups(
          problem.with(surroundings().withShifts(shifts)),
          n -> Arrays.equals(now[targets[n]], shifts[targets[n]]) ? selections.get(n) : null);
    }

    @Override
    OfGroups with(Surroundings other) {
      return new OfGroups(problem.with(other));
    }

    @Override
    double[][] residuals() {
      return selections.stream().map(GroupSelection::residuals).toArray(double[][]::new);
    }

    @Override
    double deviance() {
      double deviance = 0;
      for (int n = 0; n < targets.length; n++) {
        int i = targets[n];
        GroupSelection fit = selections.get(n);
        double rows =
            (double) IntStream.range(0, table.length()).filter(t -> table.complete(i, t)).count();
        deviance +=
            rows * Math.log(fit.squares())
                + 2 * (rows - fit.freedom())
                + (SparseFit.threshold(problem.columns()) + Math.log(rows + 1))
                    * fit.presentPlaces().length;
      }
      return deviance;
    }

    @Override
    List<DriverPaths.Target> driven(double[][] drivers, boolean edges, RandomStream random) {
      moving =
          moving != null
              ? moving
              : Arrays.stream(targets).mapToObj(i -> new GroupSelection(table, i)).toList();
      for (GroupSelection fit : moving) {
        fit.drive(drivers);
        fit.climb(
            IntStream.range(0, edges ? fit.sources().length : 0).toArray(),
            Math.log(problem.columns()));
      }
      return moving.stream().map(fit -> fit.driven(drivers.length, random)).toList();
    }
  }
}
