package dev.edgewise.bench;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Reads and writes as many floats as the output layer and its two moments hold at N = 1000. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
public class MemoryBenchmark {
  private final float[] values = new float[3 * 20 * 1000 * 1000];

  @Benchmark
  public float[] pass() {
    float[] array = values;
    for (int i = 0; i < array.length; i++) {
      array[i] += 1;
    }
    return array;
  }
}
