package dev.edgewise.learn;

import java.util.function.Supplier;

/**
 * What makes the states of a world.
 *
 * @param unseen the rows of each series that pass before it is recorded
 * @param courses draws what acts from outside on one series
 */
record Machinery(
    Wiring wiring, Mechanism mechanism, int unseen, Supplier<Forcing.Course> courses) {}
