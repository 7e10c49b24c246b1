package dev.edgewise.jobs.analysis.fit;

import java.io.Serializable;

/**
 * What a source at each state {@code x} adds to its target in a step, give or take a margin. For a
 * {@code response}, what an event adds to the rate at each lag.
 */
public record EffectCurve(
    int source, int target, boolean response, double[] x, double[] mean, double[] margin)
    implements Serializable {}
