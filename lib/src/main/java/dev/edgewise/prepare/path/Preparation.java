package dev.edgewise.prepare.path;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Indices;
import dev.edgewise.prepare.surroundings.SurroundingOptions;
import dev.edgewise.prepare.surroundings.SurroundingSearch;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.BoundedFit;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Residuals;
import dev.edgewise.targets.terms.SparseFit;
import dev.edgewise.targets.terms.Unknowns;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that is chosen from the data before any method runs. It is costly, so a run stores it.
 *
 * @param maxWeight in standard units, as the solver is
 * @param path null where the readings are taken as they are
 * @param assumptions the choices, in plain sentences
 */
public record Preparation(
    Solver solver, double maxWeight, @Nullable Path path, List<String> assumptions)
    implements Serializable {
  /** The names of the two kinds of noise that a path has. */
  public static final String PROCESS_NOISE = "process_noise";

  public static final String MEASUREMENT_NOISE = "measurement_noise";

  /** An automatic bound is this many times the largest weight of a first, unbounded fit. */
  static final double HEADROOM = 2;

  private static final int SAMPLED = 200;

  /** A stretch is loud below this precision, where the usual one is 1. */
  private static final double LOUD = 0.75;

  /** Fewer readings than this may all lie in loud stretches by chance. */
  private static final int FEWEST_SHOCKS = 3;

  /**
   * A reconstructed path, in standard units.
   *
   * @param pilot the sparse fit about which it is linearised
   * @param noise the deviations of each node's noise in the user's units, by name
   * @param outliers by column, the rows whose readings were set aside, counted through all series
   * @param anomalies a sentence for each kind of reading that was set aside
   */
  public record Path(
      List<Series> series,
      Problem.Linearised linearised,
      SparseFit pilot,
      Map<String, double[]> noise,
      List<BitSet> outliers,
      Map<String, String> anomalies)
      implements Serializable {}

  /** Refuses a problem that could not be prepared, as far as that shows at once. */
  public static void require(Problem posed) {
    Preparer.of(posed).require(posed);
  }

  /** The same problem and options always give the same preparation. */
  public static Preparation of(Problem posed, PathOptions options) {
    return Preparer.of(posed).prepare(Standardised.of(posed, options));
  }

  /** A problem in standard units, as this prepares it. */
  Problem applied(Problem standard) {
    Dataset data = path == null ? standard.data() : standard.data().withSeries(path.series);
    Problem.Linearised linearised = path == null ? null : path.linearised;
    Problem prepared =
        new Problem(solver, data, standard.directed(), maxWeight, linearised)
            .withInputs(standard.inputs());
    return path == null ? prepared.with(standard.surroundings()) : prepared;
  }

  static Preparation asGiven(Standardised start) {
    Problem problem = start.problem();
    boolean learnt = start.options().bound() == PathOptions.Bound.FROM_DATA;
    double bound = learnt ? bound(roughFit(problem)) : problem.maxWeight();
    return new Preparation(problem.solver(), bound, null, ConstantSum.assumptions(start, false));
  }

  static Preparation reconstructed(Standardised start) {
    Dataset readings = start.observed().data();
    PathOptions options =
        Readings.counts(readings) || Readings.ratings(readings)
            ? start.options().keepingOutliers()
            : start.options();
    Surroundings given =
        SurroundingSearch.given(start.problem(), options.surroundings())
            .plus(start.inputs().covariates());
    Reconstruction found = counted(start, options, given);
    SurroundingSearch.Found around = search(start, found);
    if (inLoudStretches(found, around.surroundings().precisions())) {
      options = options.keepingOutliers();
      found = found.again(options, given);
      around = search(start, found);
    }
    if (!options.standIn() && !around.assumptions().isEmpty()) {
      // The first reconstruction had to explain them by noise or by trends.
      around = search(start, found.again(options.exact(), given));
      boolean driven = around.surroundings().drivers().length > 0;
      found = found.again(driven ? options.exact() : options, around.surroundings());
    }
    List<String> said =
        new ArrayList<>(
            options.standIn()
                ? Assumptions.ofGroups(start.posed().family().delays())
                : Assumptions.ofModel(found, start.units()));
    said.addAll(Assumptions.ofData(found, options));
    said.addAll(found.recording.zeros.assumptions(readings.targets()));
    said.addAll(found.counting.assumptions());
    said.addAll(around.assumptions());
    said.addAll(ConstantSum.assumptions(start, around.surroundings().drivers().length > 0));
    Map<String, double[]> noise = new LinkedHashMap<>();
    if (!options.standIn()) {
      noise.put(PROCESS_NOISE, found.deviations(start.units(), NodeNoise::process));
      noise.put(MEASUREMENT_NOISE, found.deviations(start.units(), NodeNoise::measurement));
    }
    Problem problem = found.problem().with(around.surroundings());
    SparseFit pilot = found.fit.sparse();
    double bound = start.problem().maxWeight();
    if (options.bound() == PathOptions.Bound.FROM_DATA) {
      bound =
          Math.max(
              bound(pilot.network()),
              found.cautious && !options.standIn() ? bound(roughFit(problem)) : 0);
    } else if (options.bound() == PathOptions.Bound.USUAL && pilot.surelyReached() > bound) {
      said.add(
          String.format(
              Locale.ROOT,
              "Some weights are above the usual limit of %.3g, so weights up to %.3g were allowed.",
              bound,
              bound(pilot.network())));
      bound = bound(pilot.network());
    }
    Path path =
        new Path(
            problem.data().series(),
            Objects.requireNonNull(problem.linearised()),
            pilot,
            noise,
            Indices.list(problem.rows(), found::outliers),
            Assumptions.anomalies(found));
    return new Preparation(problem.solver(), bound, path, List.copyOf(said));
  }

  /**
   * Whether the readings that were set aside lie where the noise is loud. Then they are real
   * shocks, and without them their effects on other nodes would need false edges.
   */
  private static boolean inLoudStretches(Reconstruction found, double[][] precisions) {
    Timeline timeline = found.recording.timeline;
    DoubleStream.Builder each = DoubleStream.builder();
    for (int i = 0; i < precisions.length; i++) {
      BitSet outliers = found.outliers(i);
      for (int t : Indices.where(timeline.length(), n -> outliers.get(timeline.row(n) + 1))) {
        each.add(precisions[i][t]);
      }
    }
    double[] atOutliers = each.build().toArray();
    return atOutliers.length >= FEWEST_SHOCKS && Quantiles.median(atOutliers) < LOUD;
  }

  /** Under the noise of counting that suits the readings best. */
  private static Reconstruction counted(
      Standardised start, PathOptions options, Surroundings given) {
    Reconstruction best = null;
    for (CountNoise counting : CountNoise.possible(start)) {
      Reconstruction other = new Reconstruction(start.problem(), options, given, counting);
      if (best != null && other.fit.advantage(best.fit) <= 0) {
        break;
      }
      best = other;
    }
    return Objects.requireNonNull(best);
  }

  private static SurroundingSearch.Found search(Standardised start, Reconstruction found) {
    SurroundingOptions options = ConstantSum.withTotal(start);
    Problem problem = start.withOwnModel(found.problem());
    return found.cautious && options.drivers() <= 0 && !start.options().standIn()
        ? new SurroundingSearch.Found(problem.surroundings(), List.of())
        : SurroundingSearch.of(problem, found.fit.sparse().network(), options);
  }

  private static double bound(Network rough) {
    return rough.size() > 0 ? HEADROOM * rough.largest() : 1;
  }

  private static Network roughFit(Problem standard) {
    Solver euler = Solver.euler(standard.dynamics());
    Problem open = new Problem(euler, standard.data(), standard.directed(), Double.MAX_VALUE);
    Design design = new Design(open);
    if (open.dimensions().large()) {
      // Only some targets are looked at, so the largest weight of the others gets more room.
      int[] some =
          IntStream.range(0, SAMPLED).map(n -> (int) ((long) n * open.rows() / SAMPLED)).toArray();
      Network none = Network.empty(open.rows(), open.columns());
      return SparseFit.search(design, none, some).network().times((i, j) -> HEADROOM);
    }
    Unknowns unknowns = new Unknowns(open);
    BoundedFit fit = new BoundedFit(open, unknowns, new Residuals(design, unknowns), null);
    return unknowns.network(fit.minimise(30).point());
  }
}
