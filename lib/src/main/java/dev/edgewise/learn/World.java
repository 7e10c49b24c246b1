package dev.edgewise.learn;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.learn.WorldPlan.Kind;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A simulated recording with its true network, and the model that a user might fit to it.
 *
 * @param model the name of a built-in model
 */
public record World(Dataset data, String model, boolean directed) {
  /** The rows in which a network that is stirred by noise forgets its start. */
  private static final int UNSEEN = 80;

  /** The share of the trials that are recorded from their very start. */
  private static final double FROM_THE_START = 0.55;

  /** The share of the worlds of one series that are rewired. */
  private static final double REWIRED = 0.03;

  /** The shares of the worlds that have a held node: of one series, and of several. */
  private static final double HELD_ONCE = 0.02;

  private static final double HELD_IN_TURN = 0.1;

  /** The shares of the worlds that are taken for undirected: without equations, and with them. */
  private static final double UNDIRECTED = 0.05;

  private static final double UNDIRECTED_EQUATIONS = 0.35;

  /** The share of the worlds of whose pairs something is known, which is of no use in a third. */
  private static final double WITH_PRIORS = 0.05;

  /** A state beyond this has blown up. A phase may go on growing. */
  private static final double FARTHEST = 2e3;

  private static final double FARTHEST_PHASE = 1e6;

  /**
   * The same seed always gives the same world. One that blows up or stands still is drawn again.
   */
  public static World of(long seed) {
    for (int attempt = 0; ; attempt++) {
      Dice dice = new Dice(new RandomStream(seed, "world", attempt));
      World world = simulated(WorldPlan.of(seed, dice), dice);
      if (world != null && world.varies()) {
        return dice.chance(WITH_PRIORS) ? world.withPriors(dice) : world;
      }
    }
  }

  private static @Nullable World simulated(WorldPlan plan, Dice dice) {
    Machinery machinery = machinery(plan, dice);
    Wiring wiring = machinery.wiring();
    int unseen = machinery.unseen();
    boolean rewired = plan.series() == 1 && dice.chance(REWIRED);
    boolean held =
        plan.kind() != Kind.UNLINKED
            && !plan.kind().events()
            && dice.chance(plan.series() == 1 ? HELD_ONCE : HELD_IN_TURN);
    List<Forcing.Course> courses = Indices.list(plan.series(), s -> machinery.courses().get());
    List<Incidents> incidents =
        Indices.list(
            plan.series(), s -> new Incidents(wiring, unseen, plan.rows(), rewired, held, dice));
    double[][][] states = new double[plan.series()][][];
    Arrays.setAll(states, s -> machinery.mechanism().run(courses.get(s), incidents.get(s)));
    if (!Arrays.stream(states)
        .flatMap(Arrays::stream)
        .flatMapToDouble(Arrays::stream)
        .allMatch(x -> Math.abs(x) < (plan.kind() == Kind.PHASES ? FARTHEST_PHASE : FARTHEST))) {
      return null;
    }
    int[] kept = Arrays.copyOf(dice.stream.permutation(plan.size()), plan.nodes());
    Dataset data = recorded(readings(plan, states, courses, unseen, dice), incidents, kept);
    boolean directed =
        !dice.chance(plan.model().equals("auto") ? UNDIRECTED : UNDIRECTED_EQUATIONS);
    return new World(
        data.with(Dataset.Role.TRUTH, truth(wiring, kept, directed)), plan.model(), directed);
  }

  private static Machinery machinery(WorldPlan plan, Dice dice) {
    if (plan.kind() == Kind.PLANT) {
      return Plant.of(plan.size(), plan.rows(), dice);
    } else if (plan.kind() == Kind.UNLINKED) {
      return Plant.unlinked(plan.size(), plan.rows(), dice);
    }
    Wiring wiring = Wiring.of(plan.size(), plan.kind() != Kind.FLOWS, plan.dense(), dice);
    Mechanism mechanism =
        switch (plan.kind()) {
          case AUTOREGRESSION, INSTANT ->
              DiscreteTime.autoregression(wiring, plan.kind() == Kind.INSTANT, dice);
          case LEAKY_UNITS -> Relaxations.leakyUnits(wiring, dice);
          case FLOWS -> Relaxations.flows(wiring, dice);
          case GENES -> Relaxations.genes(wiring, dice);
          case ABUNDANCES -> Relaxations.abundances(wiring, dice);
          case MAPS -> DiscreteTime.maps(wiring, dice);
          case CYCLES -> Oscillators.cycles(wiring, dice);
          case SPINS -> StepEvents.spins(wiring, dice);
          case INFECTIONS -> StepEvents.infections(wiring, dice);
          case COUNTS -> StepEvents.counts(wiring, dice);
          default -> Oscillators.phases(wiring, dice);
        };
    Forcing forcing = new Forcing(wiring, plan.harshness(), plan.trials(), dice);
    int unseen = !plan.trials() ? UNSEEN : dice.chance(FROM_THE_START) ? 0 : UNSEEN / 4;
    return new Machinery(
        wiring, mechanism, unseen, () -> forcing.course(unseen + plan.rows(), unseen));
  }

  private static double[][][] readings(
      WorldPlan plan, double[][][] states, List<Forcing.Course> courses, int unseen, Dice dice) {
    Kind kind = plan.kind();
    if (plan.modelled() || kind.events()) {
      double noise = kind.events() ? 0 : dice.maybe(0.7 * plan.harshness(), 0.005, 0.2);
      DoubleUnaryOperator form = kind == Kind.ABUNDANCES ? Math::exp : x -> x;
      return Arrays.stream(states)
          .map(rows -> Arrays.copyOfRange(rows, unseen, rows.length))
          .map(rows -> Series.mapped(rows, (i, x) -> form.applyAsDouble(x + noise * dice.normal())))
          .toArray(double[][][]::new);
    }
    DoubleUnaryOperator form =
        kind == Kind.PHASES
            ? Math::sin
            : kind == Kind.ABUNDANCES && dice.chance(0.6) ? Math::exp : x -> x;
    return new Sensors(plan.harshness(), dice)
        .read(
            Arrays.stream(states)
                .map(rows -> Series.mapped(rows, (i, x) -> form.applyAsDouble(x)))
                .toArray(double[][][]::new),
            courses.stream().map(Forcing.Course::glare).toArray(double[][][]::new),
            unseen);
  }

  /** With only some of the nodes, in their order. */
  private static Dataset recorded(double[][][] readings, List<Incidents> incidents, int[] kept) {
    List<Node> names = Node.numbered("n", kept.length);
    List<Series> series = new ArrayList<>();
    for (double[][] rows : readings) {
      double[][] states = Dense.matrix(rows.length, kept.length, (t, i) -> rows[t][kept[i]]);
      series.add(
          new Series(
                  Integer.toString(series.size()), Dense.vector(rows.length, t -> t), states, null)
              .plus(incidents.get(series.size()).told(kept, names)));
    }
    return Dataset.of(names, series);
  }

  private static Network truth(Wiring wiring, int[] kept, boolean directed) {
    Set<Long> edges =
        IntStream.range(0, wiring.edges())
            .mapToObj(e -> Network.key(wiring.targets()[e], wiring.sources()[e]))
            .collect(Collectors.toSet());
    BiPredicate<Integer, Integer> wired = (i, j) -> edges.contains(Network.key(kept[i], kept[j]));
    return Network.of(
        kept.length,
        kept.length,
        (i, j) -> wired.test(i, j) || (!directed && wired.test(j, i)) ? 1 : 0);
  }

  private boolean varies() {
    return IntStream.range(0, data.rows())
        .allMatch(i -> data.finite(i).distinct().limit(2).count() > 1);
  }

  /** With a column of numbers on the pairs, which is higher where there is an edge. */
  private World withPriors(Dice dice) {
    Network truth = Objects.requireNonNull(data.network(Dataset.Role.TRUTH));
    double telling = dice.maybe(2.0 / 3, 0.5, 3);
    Network hints =
        Network.of(data.rows(), data.rows(), (i, j) -> telling * truth.get(i, j) + dice.normal());
    return new World(
        data.with(Dataset.Role.pairs("hint"), directed ? hints : hints.symmetrised()),
        model,
        directed);
  }
}
