package dev.edgewise.infer;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.NodeRates;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.Transitions;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.model.Family;
import dev.edgewise.model.likelihood.Likelihood;
import dev.edgewise.numerics.Indices;
import dev.edgewise.simulate.Solver;
import java.io.Serializable;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Data, the model that is fitted to them, and the networks that are allowed. It never changes.
 *
 * @param maxWeight the largest weight. A signed model's smallest is its negative
 * @param linearised the regression of a reconstructed path; null where the data are taken as they
 *     are
 * @param inputs the sources that are outside causes. The set is shared
 * @param surroundings on a reconstructed path, those of its transitions
 */
public record Problem(
    Solver solver,
    Dataset data,
    boolean directed,
    double maxWeight,
    @Nullable Linearised linearised,
    BitSet inputs,
    Surroundings surroundings,
    Derived derived) {
  /** What is worked out from one problem, and kept with it. */
  public static final class Derived {
    private final Family family;
    private final Map<Object, SoftReference<Object>> tables = new HashMap<>();

    private Derived(Solver solver) {
      family = Family.of(solver.dynamics());
    }
  }

  public Problem(
      Solver solver,
      Dataset data,
      boolean directed,
      double maxWeight,
      @Nullable Linearised linearised) {
    this(
        solver,
        data,
        directed,
        maxWeight,
        linearised,
        new BitSet(),
        linearised == null ? Surroundings.NONE : linearised.transitions.surroundings(),
        new Derived(solver));
  }

  public Problem(Solver solver, Dataset data, boolean directed, double maxWeight) {
    this(solver, data, directed, maxWeight, null);
  }

  public Problem withInputs(BitSet other) {
    return new Problem(
        solver, data, directed, maxWeight, linearised, other, surroundings, new Derived(solver));
  }

  /**
   * A table that is worked out from this problem alone. Its chains and checks share one, while
   * memory allows.
   */
  public <T> T table(Class<T> kind, Function<Problem, T> maker) {
    return table(kind, kind, maker);
  }

  /** The same for one that also depends on some settings. */
  public synchronized <T> T table(Class<T> kind, Object settings, Function<Problem, T> maker) {
    SoftReference<Object> held = derived.tables.get(settings);
    Object table = held == null ? null : held.get();
    if (table == null) {
      table = maker.apply(this);
      derived.tables.put(settings, new SoftReference<>(table));
    }
    return kind.cast(table);
  }

  /**
   * A recording's transitions, linearised about a first fit.
   *
   * @param pilot that fit, once it is final
   */
  public record Linearised(Transitions transitions, @Nullable Pilot pilot)
      implements Serializable {}

  /** A rough estimate, which need be neither symmetric nor within the bounds. */
  public record Pilot(Network network, NodeRates rates) implements Serializable {}

  /** Null without a reconstructed path, or while its first fit is not final. */
  public @Nullable Pilot pilot() {
    return linearised == null ? null : linearised.pilot;
  }

  /**
   * Where a chain starts: at the pilot's network, or else at the chain's own start, if it has one.
   */
  public @Nullable Network start(Chain chain) {
    Pilot pilot = pilot();
    return pilot == null ? chain.warmStart() : shaped(pilot.network);
  }

  /** A network made symmetric, if this problem is undirected. */
  public Network shaped(Network network) {
    return directed ? network : network.symmetrised();
  }

  /**
   * This problem for a method that has one rate for each node: rates that vary become known drives.
   */
  public Problem withConstantUnknowns() {
    Pilot pilot = pilot();
    return pilot == null || pilot.rates.constant()
        ? this
        : withData(data.withSeries(pilot.rates.driving(data.series())));
  }

  public Family family() {
    return derived.family;
  }

  public Likelihood likelihood() {
    return family().likelihood();
  }

  /** The entries of a drive: one for each source, or for each rate of each node. */
  public int driveSize() {
    return Math.max(1, family().rateNames().size()) * columns();
  }

  /** The sources that may act on a target, in ascending order. */
  public int[] candidates(int target) {
    Network allowed = data.network(Dataset.Role.ALLOWED);
    if (allowed == null) {
      return Indices.where(columns(), source -> allows(target, source));
    }
    IntStream own = bipartite() ? IntStream.empty() : IntStream.of(target);
    IntStream listed = IntStream.concat(Arrays.stream(allowed.sources(target)), own);
    return listed.sorted().distinct().filter(source -> allows(target, source)).toArray();
  }

  /** The number of a target's {@link #candidates}. */
  public int candidateCount(int target) {
    return data.network(Dataset.Role.ALLOWED) != null
        ? candidates(target).length
        : columns() - (hollow() ? 1 : 0);
  }

  /** The pairs of two different nodes that may have an edge. */
  public long pairs() {
    long ordered =
        IntStream.range(0, rows())
            .mapToLong(i -> candidateCount(i) - (!bipartite() && allows(i, i) ? 1 : 0))
            .sum();
    return directed ? ordered : ordered / 2;
  }

  public Dynamics dynamics() {
    return solver.dynamics();
  }

  public int rows() {
    return data.rows();
  }

  public int columns() {
    return data.columns();
  }

  public double minWeight() {
    return dynamics().signed() ? -maxWeight : 0;
  }

  public Dimensions dimensions() {
    return new Dimensions(
        solver,
        rows(),
        columns(),
        data.transitions(solver.history()),
        directed,
        linearised != null,
        data.layers());
  }

  public boolean bipartite() {
    return dynamics().drive() == Dynamics.Drive.ORIGINS;
  }

  /** Whether the diagonal stands for self-loops that the model does not have. */
  public boolean hollow() {
    return !bipartite() && !dynamics().selfLoops();
  }

  public boolean allows(int target, int source) {
    if (target == source && !bipartite()) {
      return dynamics().selfLoops() && !inputs.get(target);
    }
    Network allowed = data.network(Dataset.Role.ALLOWED);
    return allowed == null || allowed.get(target, source) != 0;
  }

  /** Whether the nodes' own rates must be estimated along with the network. */
  public boolean estimatesOffsets() {
    return !family().rateNames().isEmpty() && data.series().get(0).drives() == null;
  }

  /**
   * The drive whose first rates would explain each node's velocity if it had no edges; else zeros.
   */
  public double[] uncoupledOffsets() {
    double[] offsets = new double[driveSize()];
    if (!estimatesOffsets()) {
      return offsets;
    }
    UnaryOperator<double[]> firstRate = family().firstRate(rows());
    double[] norms = new double[rows()];
    for (Series series : data.series()) {
      for (int t = 0; t < series.length() - 1; t++) {
        double[] factors = firstRate.apply(series.states()[t]);
        for (int i = 0; i < norms.length; i++) {
          double own = factors[i];
          double moved =
              own * dynamics().friction() * (series.states()[t + 1][i] - series.states()[t][i]);
          if (Double.isFinite(moved)) {
            offsets[i] += moved;
            norms[i] += own * own * series.step(t);
          }
        }
      }
    }
    Arrays.setAll(offsets, i -> i < norms.length && norms[i] > 0 ? offsets[i] / norms[i] : 0);
    return offsets;
  }

  /** ‖Â − A‖₁, or NaN where the truth is unknown. */
  public double error(Supplier<Network> estimate) {
    Network truth = data.network(Dataset.Role.TRUTH);
    return truth == null ? Double.NaN : truth.distance(estimate.get());
  }

  /** With data whose states are the same, so that a linearisation still holds. */
  public Problem withData(Dataset other) {
    return new Problem(
        solver, other, directed, maxWeight, linearised, inputs, surroundings, new Derived(solver));
  }

  /**
   * Where an optimiser's rates start. Uncoupled ones would explain locked nodes without their
   * edges, so a pilot's are better.
   */
  public double[] startingOffsets() {
    Pilot pilot = pilot();
    return pilot == null || !estimatesOffsets() ? uncoupledOffsets() : pilot.rates.mean();
  }

  /** Of a problem on a reconstructed path. */
  public Transitions transitions() {
    return Objects.requireNonNull(linearised).transitions();
  }

  public Problem with(Surroundings other) {
    Linearised moved =
        linearised == null ? null : new Linearised(transitions().with(other), pilot());
    return new Problem(
        solver, data, directed, maxWeight, moved, inputs, other, new Derived(solver));
  }

  /** The nodes that something may act on, which inputs are not. */
  public int[] responding() {
    return Indices.where(rows(), i -> candidateCount(i) > 0 && !inputs.get(i));
  }
}
