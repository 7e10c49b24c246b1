package dev.edgewise.targets.hawkes;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * Events that cause events. Each has its own offspring, of which inhibition and dead times then
 * thin some out. An event's luck comes from its parent's, so two runs that differ in one event
 * share all that does not descend from it.
 */
public final class HawkesSimulator {
  /** Beyond this many scales a response is over. */
  private static final double REACH = 10;

  /** An edge with its response. */
  public record Link(int source, int target, double weight, double delay, double scale) {}

  /** A node's rate at some time, without its edges. */
  public interface Background {
    double at(int node, double time);
  }

  /** Takes the events in order. */
  public interface Listener {
    void heard(int node, double time);
  }

  /** A {@code sure} one is not thinned. */
  private record Event(double time, int node, long luck, boolean sure) {}

  private final List<List<Link>> outgoing;
  private final List<List<Link>> incoming;
  private final boolean[] inhibited;
  private final double[] dead;
  private final List<Deque<Double>> recent;
  private final double memory;
  private final PriorityQueue<Event> pending =
      new PriorityQueue<>(Comparator.comparingDouble(Event::time));

  /** With the time for which each node is silent after an event. */
  public HawkesSimulator(List<Link> links, double[] dead) {
    this.dead = dead;
    outgoing = Stream.<List<Link>>generate(ArrayList::new).limit(dead.length).toList();
    incoming = Stream.<List<Link>>generate(ArrayList::new).limit(dead.length).toList();
    recent = Stream.<Deque<Double>>generate(ArrayDeque::new).limit(dead.length).toList();
    inhibited = new boolean[dead.length];
    for (Link link : links) {
      outgoing.get(link.source).add(link);
      incoming.get(link.target).add(link);
      inhibited[link.target] |= link.weight < 0;
    }
    memory = links.stream().mapToDouble(link -> link.delay + REACH * link.scale).max().orElse(0);
  }

  /** An event that happens whatever else does. */
  public void force(int node, double time, long luck) {
    pending.add(new Event(time, node, luck, true));
  }

  /** Events of no other's making, at a steady rate over some time. */
  public void offer(int node, double rate, double from, double to, RandomStream random) {
    for (double time = from - random.logUniform() / rate;
        rate > 0 && time < to;
        time -= random.logUniform() / rate) {
      pending.add(new Event(time, node, Double.doubleToLongBits(random.uniform()), false));
    }
  }

  /**
   * Up to a time. Only sure events happen at the {@code silent} nodes. Returns false if it stopped
   * after {@code most} events.
   */
  public boolean runTo(
      double end, Background background, IntPredicate silent, long most, Listener listener) {
    for (long count = 0; !pending.isEmpty() && pending.element().time < end; count++) {
      if (count + pending.size() > most) {
        return false;
      }
      Event event = pending.remove();

      if (event.sure
          || (!silent.test(event.node)
              && new RandomStream(event.luck, "event").uniform() < survival(event, background))) {
        happen(event);
        listener.heard(event.node, event.time);
      }
    }
    return true;
  }

  private double survival(Event event, Background background) {
    if (!recent.get(event.node).isEmpty()
        && event.time - recent.get(event.node).getLast() < dead[event.node]) {
      return 0;
    } else if (!inhibited[event.node]) {
      return 1;
    }
    double[] sums = {Math.max(0, background.at(event.node, event.time)), 0};
    for (Link link : incoming.get(event.node)) {
      for (double time : recent.get(link.source)) {
        double age = event.time - time - link.delay;
        sums[link.weight < 0 ? 1 : 0] +=
            age > 0 ? Math.abs(link.weight) * Math.exp(-age / link.scale) / link.scale : 0;
      }
    }
    return 1 - sums[1] / sums[0];
  }

  private void happen(Event event) {
    Deque<Double> own = recent.get(event.node);
    while (!own.isEmpty() && own.getFirst() < event.time - memory) {
      own.removeFirst();
    }
    own.addLast(event.time);
    for (Link link : outgoing.get(event.node)) {
      RandomStream luck =
          new RandomStream(event.luck + Double.hashCode(link.delay), "link", link.target);
      // Arrivals of a unit rate within the weight are Poisson's count.
      for (double reached = -luck.logUniform();
          reached < link.weight;
          reached -= luck.logUniform()) {
        pending.add(
            new Event(
                event.time + link.delay - link.scale * luck.logUniform(),
                link.target,
                Double.doubleToLongBits(luck.uniform()),
                false));
      }
    }
  }

  /** A series of some events, each a row. Rows of one node share their array. */
  public static Series series(String label, int nodes, double[] times, int[] owners) {
    double[][] rows = Dense.rows(nodes, i -> Dense.vector(nodes, j -> i == j ? 1 : 0));
    return new Series(label, times, Dense.rows(owners, i -> rows[i]), null);
  }
}
