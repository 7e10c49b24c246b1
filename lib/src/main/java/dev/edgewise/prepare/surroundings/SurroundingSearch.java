package dev.edgewise.prepare.surroundings;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.TimeCourse;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.DriverPaths;
import dev.edgewise.targets.terms.SensorFilter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Chooses whatever the user has left open of a recording's surroundings, and says what it chose.
 */
public final class SurroundingSearch {
  /** Above this many nodes nothing is looked for. */
  public static final int MOST_NODES = 200;

  private static final int MOST_LINES = 6;
  private static final int HARMONICS = 3;
  private static final int KNOTS = 24;

  private static final int PILOT_DRAWS = 40;

  /** Series with fewer transitions than this show too little of their noise and their delays. */
  private static final int SHORTEST = 50;

  /** The deviance that a new part must gain for each reading, besides the price of its terms. */
  private static final double MATERIAL = 0.005;

  /** What was chosen, with a plain sentence for each part. */
  public record Found(Surroundings surroundings, List<String> assumptions) {}

  private final SurroundingOptions options;
  private final List<String> said = new ArrayList<>();
  private QuickFit fit;

  /**
   * The longest delay that an edge may find for itself; zero where each has all the model's lags.
   */
  private final int longest;

  private SurroundingSearch(
      Problem problem, Network pilot, SurroundingOptions options, boolean lengthy) {
    this.options = options;
    Family.Delays delays = problem.family().delays();
    Timeline timeline = problem.transitions().timeline();
    int possible =
        Math.min(
            options.longestDelay(),
            Math.min(timeline.length() / 8, timeline.length() / timeline.seriesCount() / 2));
    // Lags that the user gave are all kept, unless the search can reach the last of them.
    boolean searched =
        delays.longest() > delays.window()
            ? lengthy && options.others() && possible >= delays.longest()
            : lengthy || !options.others();
    longest = searched ? possible : 0;
    fit = QuickFit.of(problem.with(problem.surroundings().withShifts(unshifted(problem))), pilot);
  }

  private int[][] unshifted(Problem problem) {
    return new int[longest == 0 ? 0 : problem.rows()][problem.rows()];
  }

  /** The cycles that the user has given, with their first harmonics. */
  public static Surroundings given(Problem problem, SurroundingOptions options) {
    Surroundings given = Surroundings.NONE;
    for (double period : Objects.requireNonNullElse(options.periods(), List.<Double>of())) {
      Cycles cycles = new Cycles(problem, new Timeline(problem.data().series(), 0));
      for (int harmonic = 1; harmonic <= HARMONICS && 2 * harmonic <= period; harmonic++) {
        given = given.plus(cycles.waves(harmonic / period), problem.data().series());
      }
    }
    return given;
  }

  /** For a problem on a reconstructed path, whose quick fit is {@code pilot}. */
  public static Found of(Problem problem, Network pilot, SurroundingOptions options) {
    boolean open =
        options.others()
            || options.periods() == null
            || options.drivers() != 0
            || options.longestDelay() > 0
            || options.sameTime();
    if (!open || problem.rows() > MOST_NODES || !problem.estimatesOffsets()) {
      return new Found(problem.surroundings(), List.of());
    }
    Timeline timeline = problem.transitions().timeline();
    boolean lengthy = timeline.length() >= SHORTEST * timeline.seriesCount();
    SurroundingSearch search = new SurroundingSearch(problem, pilot, options, lengthy);
    search.cycles();
    search.course();

    if (lengthy) {
      search.volatility();
    }
    search.delays();
    // Both are fitted with one network for all rows, so a study has only the drivers it asks for.
    boolean driven = (!timeline.layered() || options.drivers() > 0) && search.drivers();
    if (!timeline.layered() && !driven && lengthy) {
      search.sensorNoise(pilot);
    }
    search.sameTime();
    search.tellOfDelays();
    return new Found(search.fit.surroundings(), search.said);
  }

  private void tellOfDelays() {
    IntStream shifts = Arrays.stream(fit.surroundings().shifts()).flatMapToInt(Arrays::stream);
    var moved = shifts.filter(shift -> shift > 0).summaryStatistics();
    if (moved.getCount() > 0) {
      said.add(
          String.format(
              Locale.ROOT,
              "Delays of up to %d steps were tried, and %d pairs took a later one than the rest, at"
                  + " most %d steps.",
              longest,
              moved.getCount(),
              moved.getMax() + 1));
    }
  }

  /** Takes other surroundings if they pay for some more coefficients at each target. */
  private boolean tryOut(Surroundings other, int terms) {
    QuickFit rival = fit.with(other);
    double rows = fit.timeline.length();
    boolean better =
        fit.deviance() - rival.deviance()
            > fit.targets.length * Math.max(MATERIAL * rows, terms * (Math.log(rows) / 2 - 1))
                + 4 * Math.log(rows);
    fit = better ? rival : fit;
    return better;
  }

  private void cycles() {
    if (options.periods() != null || fit.problem.dynamics().periodic()) {
      return;
    }
    Cycles cycles = new Cycles(fit.problem, fit.timeline);
    List<Double> found = new ArrayList<>();
    for (int line = 0; line < MOST_LINES; line++) {
      double frequency =
          cycles.snapped(cycles.strongest(fit.surroundings().covariates().values()), found);
      if (Double.isNaN(frequency)
          || !tryOut(
              fit.surroundings().plus(cycles.waves(frequency), fit.problem.data().series()), 2)) {
        break;
      }
      found.add(frequency);
    }
    for (double frequency : found) {
      Predicate<Double> fundamental =
          base ->
              base < frequency
                  && cycles.snapped(frequency, List.of(base)) == base * Math.rint(frequency / base);
      if (found.stream().noneMatch(fundamental)) {
        BigDecimal rows = new BigDecimal(1 / frequency, new MathContext(4)).stripTrailingZeros();
        said.add(
            "A cycle of %s rows%s was found, and each node's share of it was taken out."
                .formatted(rows.toPlainString(), calendar(cycles.step / frequency)));
      }
    }
  }

  /** Dates are read as seconds. */
  private static String calendar(double seconds) {
    return Map.of("yearly", 365.25, "weekly", 7.0, "daily", 1.0).entrySet().stream()
        .filter(days -> Math.abs(seconds / 86_400 / days.getValue() - 1) < 0.02)
        .map(days -> ", a " + days.getKey() + " one,")
        .findFirst()
        .orElse("");
  }

  /** A broken line in the time since a series began, if the series' errors agree at equal times. */
  private void course() {
    Timeline timeline = fit.timeline;
    if (!options.others() || timeline.seriesCount() < 4) {
      return;
    }
    List<Series> all = fit.problem.data().series();
    double oldest =
        all.stream()
            .filter(s -> s.length() > 1)
            .mapToDouble(s -> s.times()[s.length() - 1] - s.times()[1])
            .max()
            .orElse(0);
    int knots = Math.min(KNOTS, all.stream().mapToInt(Series::length).max().orElse(0) - 2);
    Map<String, TimeCourse> corners = new TreeMap<>();
    IntStream.rangeClosed(1, knots)
        .forEach(knot -> corners.put("course " + knot, new TimeCourse.Knot(oldest, knots, knot)));
    double gain =
        Arrays.stream(Cycles.explained(corners.values(), all, fit.standardResiduals())).sum();
    if (knots > 1
        && gain > 1.5 * knots * fit.targets.length
        && tryOut(fit.surroundings().plus(corners, all), knots)) {
      said.add(
          "All series follow one course from their start, and each node's share of it was taken"
              + " out.");
    }
  }

  private void volatility() {
    double[][] found =
        options.others() && fit instanceof QuickFit.OfGroups
            ? Volatility.precisions(fit.standardResiduals())
            : new double[0][];
    if (found.length > 0) {
      double[][] all = new double[fit.problem.rows()][];
      Arrays.setAll(all, i -> found[Math.max(0, Arrays.binarySearch(fit.targets, i))]);
      fit = fit.with(fit.surroundings().withPrecisions(all));
      said.add(
          "The size of the noise changes over time, so rows in calm stretches count for more.");
    }
  }

  private void delays() {
    fit = fit.delayed(longest);
  }

  /** The paths start at the states' leading components, and are drawn in turns with a quick fit. */
  private boolean drivers() {
    int count =
        options.drivers() < 0
            ? new SharedErrors(fit.standardResiduals()).drivers()
            : options.drivers();
    if (count == 0 || count >= fit.targets.length - 1) {
      return false;
    }
    double[][] paths = SharedErrors.components(Dense.rows(fit.targets, this::standard), count);
    RandomStream random = new RandomStream(0, "pilot drivers");

    for (int draw = 0; draw < PILOT_DRAWS; draw++) {
      Arrays.stream(paths).forEach(this::scaleToUnitShocks);
      paths =
          DriverPaths.redrawn(
              paths, fit.timeline, fit.driven(paths, 3 * draw > PILOT_DRAWS, random), random);
    }
    fit = fit.with(fit.surroundings().withDrivers(paths));
    said.add(
        (count == 1
                ? "A hidden common driver acts on the nodes, and its path was"
                : count + " hidden common drivers act on the nodes, and their paths were")
            + " inferred with the network.");
    return true;
  }

  private void scaleToUnitShocks(double[] path) {
    double product = Dataset.mean(Dense.vector(path.length - 1, row -> path[row + 1] * path[row]));
    double memory = Math.max(-1, Math.min(1, product / Math.pow(Dataset.deviation(path), 2)));
    IntToDoubleFunction shock =
        t -> path[fit.timeline.row(t) + 1] - memory * path[fit.timeline.row(t)];
    double deviation = Dataset.deviation(Dense.vector(fit.timeline.length(), shock));
    Arrays.setAll(path, row -> path[row] / deviation);
  }

  private double[] standard(int node) {
    double[] column = fit.problem.data().column(node);
    double mean = Dataset.mean(column);
    double deviation = Dataset.deviation(column);
    return Arrays.stream(column).map(x -> (x - mean) / deviation).toArray();
  }

  /** Such noise makes the errors of a fit with one lag oppose each other. */
  private void sensorNoise(Network pilot) {
    if (!options.others()
        || !(fit instanceof QuickFit.OfGroups)
        || !fit.surroundings().covariates().isEmpty()
        || fit.problem.transitions().baseline().bySeries()) {
      return;
    }
    Solver standIn = Solver.euler(fit.problem.family().equations());
    Problem linear = new Problem(standIn, fit.problem.data(), true, 1, fit.problem.linearised());
    double[][] left = new Design(linear).residuals(pilot);
    double[] scores =
        Arrays.stream(fit.targets)
            .mapToDouble(i -> Timeline.persistence(left[i]) * Math.sqrt(left[i].length))
            .toArray();
    if (Arrays.stream(scores).sum() < -3 * Math.sqrt(scores.length)
        || Arrays.stream(scores).anyMatch(score -> score < -4)) {
      double[][] filtered =
          SensorFilter.of(
              Dense.rows(fit.problem.rows(), this::standard), fit.timeline, pilot, fit.targets);
      QuickFit rival =
          filtered.length == 0
              ? fit
              : fit.with(
                  fit.surroundings().withShifts(unshifted(fit.problem)).withFiltered(filtered));
      // It has no more terms than the lags that it replaces, so any gain will do.
      if (rival.deviance() < fit.deviance()) {
        fit = rival;
        delays();
        said.add("The readings have sensor noise, which was filtered out of each source's state.");
      }
    }
  }

  private void sameTime() {
    if (options.sameTime() && new SharedErrors(fit.standardResiduals()).pairs()) {
      fit = fit.with(fit.surroundings().withSameTime());
      said.add(
          "Some nodes move together within one step, so effects that are faster than the sampling"
              + " were allowed for.");
    }
  }
}
