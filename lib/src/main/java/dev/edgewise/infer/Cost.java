package dev.edgewise.infer;

import java.io.Serializable;

/**
 * A forecast for one task. For a chain that chooses its own length, it is that of a usual one.
 *
 * @param seconds on a current core; good for ordering and grouping tasks, not as a promise
 * @param density the expected share of non-zero entries in a sample
 */
public record Cost(
    long steps, long samples, double seconds, long heapBytes, long nativeBytes, double density)
    implements Serializable {}
