package dev.edgewise.learn;

import dev.edgewise.data.Break;
import dev.edgewise.data.Node;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;

/** What interrupts one series of a world: a change of its wiring, or a node that is held. */
final class Incidents {
  /** The share of the edges that go at a rewiring, and likewise of those that come. */
  private static final double MOVED = 0.15;

  private final int unseen;
  private final int rewiring;

  /** By edge: −1 if it goes, 1 if it comes, and else 0. */
  private final int[] moves;

  private final int heldNode;
  private final int heldFrom;
  private final int heldTo;

  /** The series has so many rows after those that are {@code unseen}. */
  Incidents(Wiring wiring, int unseen, int rows, boolean rewired, boolean held, Dice dice) {
    this.unseen = unseen;
    rewiring = unseen + (int) (rows * dice.between(0.25, 0.75));
    moves = new int[wiring.edges()];
    Arrays.setAll(moves, e -> rewired ? dice.pick(MOVED, 1 - 2 * MOVED, MOVED) - 1 : 0);
    heldNode = held ? dice.below(wiring.size()) : -1;
    heldFrom = unseen + 1 + (int) (rows * dice.between(0.1, 0.4));
    heldTo = heldFrom + (int) (rows * dice.between(0.2, 0.5));
  }

  boolean acts(int edge, int row) {
    return moves[edge] != (row < rewiring ? 1 : -1);
  }

  /** A node's state in a row. While it is held, that is one which it had earlier. */
  double state(double[][] earlier, int row, int node, double free) {
    return node == heldNode && row >= heldFrom && row < heldTo ? earlier[heldFrom / 2][node] : free;
  }

  /** What the experimenter would tell, of a recording of some nodes. */
  List<Break> told(int[] recorded, List<Node> names) {
    int place = ArrayUtils.indexOf(recorded, heldNode);
    return place < 0
        ? List.of()
        : List.of(
            Break.at(
                Break.Kind.HELD, names.get(place).name(), heldFrom - unseen, heldTo - unseen - 1));
  }
}
