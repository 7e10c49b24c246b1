package dev.edgewise.learn;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.hawkes.HawkesSimulator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A recording of events that breaks the model on purpose. Cells go unrecorded, hidden sources feed
 * many cells at once, rates change together, and edges differ in their delays and scales. Time
 * counts in usual scales.
 */
public final class EventWorld {
  private static final int MOST_RECORDED_EVENTS = 25_000;
  private static final int MOST_EVENTS = 400_000;
  private static final double STRONGEST_LOOP = 0.8;

  private final RandomStream random;
  private final Dice dice;
  private final int recorded;
  private final int cells;
  private final int nodes;
  private final double[] rates;
  private final List<HawkesSimulator.Link> links = new ArrayList<>();

  private EventWorld(long seed) {
    random = new RandomStream(seed, "event world");
    dice = new Dice(random);
    recorded = (int) dice.scale(5, 40);
    cells = dice.chance(0.35) ? recorded : (int) (recorded * dice.scale(1.1, 4));
    nodes = cells + (dice.chance(0.4) ? 0 : (int) dice.scale(1, recorded));
    double usual = dice.scale(0.001, 0.2);
    double scatter = random.uniform(0.1, 1);
    rates = Dense.draws(nodes, () -> usual * Math.exp(scatter * random.gaussian()));
  }

  /** The same seed gives the same world, whose truth is among its networks. */
  public static Dataset of(long seed) {
    EventWorld world = new EventWorld(seed);
    world.wire();
    Dataset data = world.record();
    return data != null ? data : of(RandomStream.derive(seed, "another event world", 0));
  }

  private void wire() {
    double density = dice.chance(0.05) ? 0 : Math.min(0.4, dice.scale(0.4, 3.5) / recorded);
    double weight = dice.scale(0.015, 0.7);
    double scatter = random.uniform(0.1, 0.8);
    double delay = dice.chance(0.4) ? 0 : dice.scale(0.1, 3);
    double unlike = dice.chance(0.5) ? 0 : random.uniform(0.1, 0.6);
    double inhibitory = dice.chance(0.55) ? 0 : random.uniform(0.1, 0.4);
    double mutual = dice.chance(0.8) ? 0 : random.uniform();
    boolean forward = mutual == 0 && dice.chance(0.3);
    boolean smooth = dice.chance(0.4);
    int[] order = random.permutation(cells);
    boolean[] inhibits = new boolean[cells];
    IntStream.range(0, cells).forEach(j -> inhibits[j] = dice.chance(inhibitory));
    Set<Long> wired = new TreeSet<>();
    for (int n = 0; n < cells * cells; n++) {
      if (n / cells != n % cells
          && (!forward || order[n / cells] > order[n % cells])
          && dice.chance(density * (forward ? 2 : 1 / (1 + mutual)))) {
        wired.add(Network.key(n / cells, n % cells));
        wired.add(
            dice.chance(mutual)
                ? Network.key(n % cells, n / cells)
                : Network.key(n / cells, n % cells));
      }
    }
    for (long key : wired) {
      int target = (int) (key >> Integer.SIZE);
      double span = Math.exp(unlike * random.gaussian());
      double size = weight * Math.exp(scatter * random.gaussian());
      int source = (int) key;
      if (inhibits[source]) {
        size = -Math.min(3 * size, rates[target] * span * random.uniform(0.5, 2));
      }
      link(source, target, size, delay * Math.exp(unlike * random.gaussian()), span, smooth);
    }
    double bursts = dice.chance(0.6) ? 0 : random.uniform(0.05, 0.4);
    double burstSpan = dice.scale(0.5, 8);
    IntStream.range(0, bursts > 0 ? cells : 0)
        .forEach(i -> link(i, i, bursts * random.uniform(), delay, burstSpan, false));
    double loop = Math.max(1, loopGain() / STRONGEST_LOOP);
    links.replaceAll(
        link ->
            new HawkesSimulator.Link(
                link.source(), link.target(), link.weight() / loop, link.delay(), link.scale()));
    // A source that reaches every cell makes the whole network burst.
    double reach = dice.chance(0.4) ? 1 : dice.scale(2.0 / recorded, 1);
    double blur = dice.scale(0.5, 12);
    double shared = dice.scale(0.05, 1.5) / Math.max(1, reach * (nodes - cells));
    // Some cells always join a burst before others, which looks like an edge between them.
    double latest = dice.maybe(0.7, 0.5, 8);
    double[] latencies = Dense.draws(cells, () -> random.uniform(0, latest));
    boolean rounded = dice.chance(0.7);
    for (int n = cells * cells; n < nodes * cells; n++) {
      if (dice.chance(reach)) {
        link(
            n / cells,
            n % cells,
            shared * Math.exp(scatter * random.gaussian()),
            latencies[n % cells] + delay * Math.exp(unlike * random.gaussian()),
            blur * Math.exp(unlike * random.gaussian()),
            rounded);
      }
    }
  }

  /** A smooth response rises in three parts. */
  private void link(
      int source, int target, double weight, double delay, double span, boolean smooth) {
    int parts = smooth ? 3 : 1;
    for (int part = 0; part < parts; part++) {
      links.add(
          new HawkesSimulator.Link(
              source, target, weight / parts, delay + 0.4 * part * span, span));
    }
  }

  /** About how many events each generation of a cascade has for each of the one before. */
  private double loopGain() {
    double[] sizes = Dense.draws(nodes, () -> 1);
    for (int step = 0; step < 8; step++) {
      double[] last = sizes;
      double[] next = new double[nodes];
      links.forEach(
          link -> next[link.target()] += Math.max(0, link.weight()) * last[link.source()]);
      sizes = next;
    }
    return Math.pow(Arrays.stream(sizes).max().orElse(0), 1.0 / 8);
  }

  /** Null if it blows up, or leaves some cell silent. */
  private @Nullable Dataset record() {
    double each = Math.min(dice.scale(100, 4000), (double) MOST_RECORDED_EVENTS / recorded);
    double duration = each / Arrays.stream(rates).average().orElse(1) / 1.5;
    double dead = dice.chance(0.6) ? 0 : dice.scale(0.2, 3);
    HawkesSimulator simulator = new HawkesSimulator(links, Dense.draws(nodes, () -> dead));
    double spell = dice.chance(0.45) ? duration : Math.max(duration / 5000, dice.scale(5, 2000));
    double depth = spell == duration ? 0 : random.uniform(0.2, 1.2);
    double[] loads =
        Dense.draws(nodes, () -> dice.chance(0.7) ? depth * random.uniform(0.5, 1.3) : 0);
    double tick = dice.chance(0.7) ? 0 : dice.scale(0.05, 1);
    DoubleStream.Builder times = DoubleStream.builder();
    IntStream.Builder owners = IntStream.builder();
    long[] heard = {0};
    for (double from = 0; from < duration; ) {
      double to = Math.min(duration, from - spell * (depth == 0 ? -1 : random.logUniform()));
      double swing = random.gaussian();
      double[] now =
          Dense.vector(nodes, i -> rates[i] * Math.exp(loads[i] * (swing - loads[i] / 2)));
      for (int i = 0; i < nodes; i++) {
        simulator.offer(i, now[i], from, to, random);
      }
      if (!simulator.runTo(
          to,
          (node, time) -> now[node],
          node -> false,
          MOST_EVENTS - heard[0],
          (node, time) -> {
            heard[0]++;
            if (node < recorded) {
              times.add(tick == 0 ? time : tick * Math.floor(time / tick));
              owners.add(node);
            }
          })) {
        return null;
      }
      from = to;
    }
    Series all =
        HawkesSimulator.series("0", recorded, times.build().toArray(), owners.build().toArray());
    Dataset data =
        Dataset.of(
            Node.numbered("n", recorded),
            List.of(all.slice(0, Math.min(all.length(), 2 * MOST_RECORDED_EVENTS))));
    SortedMap<Long, Double> truth = new TreeMap<>();
    for (HawkesSimulator.Link link : links) {
      if (Math.max(link.source(), link.target()) < recorded && link.source() != link.target()) {
        truth.merge(Network.key(link.target(), link.source()), link.weight(), Double::sum);
      }
    }
    return Arrays.stream(data.means()).anyMatch(mean -> mean == 0)
        ? null
        : data.with(Dataset.Role.TRUTH, Network.of(recorded, recorded, truth));
  }
}
