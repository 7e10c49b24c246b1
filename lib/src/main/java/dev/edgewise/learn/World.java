package dev.edgewise.learn;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
  private static final int UNSEEN = 80;

  /** The readings of all nodes that a world may have, so that none takes long to fit. */
  private static final double MOST_READINGS = 6e4;

  /** In one world in so many, each node has a good share of all others for its sources. */
  private static final int DENSE_EVERY = 12;

  /** In another, effects arrive within a row, where often nothing shows their direction. */
  private static final int INSTANT_EVERY = 24;

  private enum Kind {
    AUTOREGRESSION,
    LEAKY_UNITS,
    FLOWS,
    GENES,
    ABUNDANCES,
    MAPS,
    CYCLES,
    PHASES,
    PLANT,
    UNLINKED,
    INSTANT
  }

  /**
   * The same seed always gives the same world. One that blows up or stands still is drawn again.
   */
  public static World of(long seed) {
    for (int attempt = 0; ; attempt++) {
      World world = attempt(new Dice(new RandomStream(seed, "world", attempt)), seed);
      if (world != null) {
        return world;
      }
    }
  }

  private static @Nullable World attempt(Dice dice, long seed) {
    boolean dense = seed % DENSE_EVERY == 0;
    int choice =
        dense
            ? dice.pick(0.2, 0.12, 0.1, 0.05, 0.1, 0.25, 0.08, 0.1)
            : dice.pick(0.16, 0.09, 0.06, 0.09, 0.04, 0.025, 0.045, 0.04, 0.41, 0.04);
    Kind kind = seed % INSTANT_EVERY == 1 ? Kind.INSTANT : Kind.values()[choice];
    boolean physical = kind == Kind.PLANT || kind == Kind.UNLINKED;
    double large = dense ? 0 : physical ? 0.01 : kind == Kind.GENES ? 0.2 : 0.08;
    int nodes =
        (int)
            new double[] {
                  dice.between(2, 4),
                  dice.scale(30, 120),
                  dice.between(120, 260),
                  dice.scale(dense ? 8 : physical ? 3 : 4, 30)
                }
                [dice.pick(0.03, large, large / 30, 1)];
    double harshness = physical ? 0.8 : new double[] {0, 0.4, 1}[dice.pick(0.15, 0.25, 0.6)];
    int size =
        nodes
            + (dice.chance(0.42 * harshness)
                ? 1 + (int) (nodes * dice.between(0, physical ? 0.35 : 0.6))
                : 0);
    String model =
        nodes > 30
            ? "auto"
            : kind == Kind.PHASES && dice.chance(0.6)
                ? "kuramoto"
                : kind == Kind.ABUNDANCES && dice.chance(0.25)
                    ? "lotka-volterra"
                    : dice.chance(0.1) ? "linear" : "auto";
    boolean trials =
        !physical && dice.chance(kind == Kind.GENES ? 0.7 : kind == Kind.ABUNDANCES ? 0.4 : 0.14);
    int count =
        trials
            ? (int) dice.scale(3, Math.min(60, 1200.0 / nodes))
            : dice.chance(0.8) ? 1 : 2 + dice.below(8);
    int length = trials ? (int) dice.scale(6, 55) : Math.max(25, rows(nodes, model, dice) / count);
    Machinery machinery =
        switch (kind) {
          case PLANT -> Plant.of(size, length, dice);
          case UNLINKED -> Plant.unlinked(size, length, dice);
          default ->
              machinery(
                  kind,
                  Wiring.of(size, kind != Kind.FLOWS, dense, dice),
                  length,
                  harshness,
                  trials,
                  dice);
        };
    Wiring wiring = machinery.wiring();
    int unseen = machinery.unseen();
    boolean rewired = count == 1 && dice.chance(0.03);
    boolean held = kind != Kind.UNLINKED && dice.chance(count == 1 ? 0.02 : 0.1);
    List<Forcing.Course> courses = Indices.list(count, s -> machinery.courses().get());
    List<Incidents> incidents =
        Indices.list(count, s -> new Incidents(wiring, unseen, length, rewired, held, dice));
    double[][][] states = new double[count][][];
    Arrays.setAll(states, s -> machinery.mechanism().run(courses.get(s), incidents.get(s)));
    if (!Arrays.stream(states)
        .flatMap(Arrays::stream)
        .flatMapToDouble(Arrays::stream)
        .allMatch(x -> Math.abs(x) < (kind == Kind.PHASES ? 1e6 : 2e3))) {
      return null;
    }
    return recorded(
        readings(kind, model, states, courses, unseen, harshness, dice),
        incidents,
        wiring,
        Arrays.copyOf(dice.stream.permutation(size), nodes),
        model,
        !dice.chance(model.equals("auto") ? 0.05 : 0.35));
  }

  /** Of a network that is stirred by noise. */
  private static Machinery machinery(
      Kind kind, Wiring wiring, int rows, double harshness, boolean trials, Dice dice) {
    Mechanism mechanism =
        switch (kind) {
          case AUTOREGRESSION, INSTANT ->
              DiscreteTime.autoregression(wiring, kind == Kind.INSTANT, dice);
          case LEAKY_UNITS -> Relaxations.leakyUnits(wiring, dice);
          case FLOWS -> Relaxations.flows(wiring, dice);
          case GENES -> Relaxations.genes(wiring, dice);
          case ABUNDANCES -> Relaxations.abundances(wiring, dice);
          case MAPS -> DiscreteTime.maps(wiring, dice);
          case CYCLES -> Oscillators.cycles(wiring, dice);
          default -> Oscillators.phases(wiring, dice);
        };
    Forcing forcing = new Forcing(wiring, harshness, trials, dice);
    int unseen = trials && dice.chance(0.55) ? 0 : trials ? UNSEEN / 4 : UNSEEN;
    return new Machinery(wiring, mechanism, unseen, () -> forcing.course(unseen + rows, unseen));
  }

  /** Of all series together. */
  private static int rows(int nodes, String model, Dice dice) {
    double wanted = dice.chance(0.04) ? dice.scale(5000, 25_000) : dice.scale(60, 5000);
    double share = model.equals("auto") ? dice.scale(0.3, 1) : 0.2;
    return (int) Math.min(wanted, MOST_READINGS * share / nodes);
  }

  private static double[][][] readings(
      Kind kind,
      String model,
      double[][][] states,
      List<Forcing.Course> courses,
      int unseen,
      double harshness,
      Dice dice) {
    if (model.equals("kuramoto") || model.equals("lotka-volterra")) {
      // These models need the states in their own units.
      double noise = dice.maybe(0.7 * harshness, 0.005, 0.2);
      DoubleUnaryOperator form = kind == Kind.PHASES ? x -> x : Math::exp;
      return Arrays.stream(states)
          .map(rows -> Arrays.copyOfRange(rows, unseen, rows.length))
          .map(rows -> Series.mapped(rows, (i, x) -> form.applyAsDouble(x + noise * dice.normal())))
          .toArray(double[][][]::new);
    }
    DoubleUnaryOperator form =
        kind == Kind.PHASES
            ? Math::sin
            : kind == Kind.ABUNDANCES && dice.chance(0.6) ? Math::exp : x -> x;
    return new Sensors(harshness, dice)
        .read(
            Arrays.stream(states)
                .map(rows -> Series.mapped(rows, (i, x) -> form.applyAsDouble(x)))
                .toArray(double[][][]::new),
            courses.stream().map(Forcing.Course::glare).toArray(double[][][]::new),
            unseen);
  }

  /** With only some of the nodes, in their order. */
  private static @Nullable World recorded(
      double[][][] readings,
      List<Incidents> incidents,
      Wiring wiring,
      int[] kept,
      String model,
      boolean directed) {
    Set<Long> edges =
        IntStream.range(0, wiring.edges())
            .mapToObj(e -> Network.key(wiring.targets()[e], wiring.sources()[e]))
            .collect(Collectors.toSet());
    List<Node> names = Node.numbered("n", kept.length);
    List<Series> series = new ArrayList<>();
    for (double[][] rows : readings) {
      double[][] states = Dense.matrix(rows.length, kept.length, (t, i) -> rows[t][kept[i]]);
      series.add(
          new Series(
                  Integer.toString(series.size()), Dense.vector(rows.length, t -> t), states, null)
              .plus(incidents.get(series.size()).told(kept, names)));
    }
    Dataset data = Dataset.of(names, series);
    for (int i = 0; i < kept.length; i++) {
      if (Arrays.stream(data.column(i)).filter(Double::isFinite).distinct().limit(3).count() < 3) {
        return null;
      }
    }
    BiPredicate<Integer, Integer> wired = (i, j) -> edges.contains(Network.key(kept[i], kept[j]));
    Network truth =
        Network.of(
            kept.length,
            kept.length,
            (i, j) -> wired.test(i, j) || (!directed && wired.test(j, i)) ? 1 : 0);
    return new World(data.with(Dataset.Role.TRUTH, truth), model, directed);
  }
}
