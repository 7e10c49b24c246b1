package dev.edgewise.dynamics;

import dev.edgewise.graph.Network;

/** A model that also runs without tensors, with a gradient derived by hand: a built-in one. */
public interface HandDerived extends Dynamics {
  Force on(Network network);

  /** A workspace that can remember {@code slots} evaluations. */
  Adjoint adjoint(int rows, int columns, int slots);
}
