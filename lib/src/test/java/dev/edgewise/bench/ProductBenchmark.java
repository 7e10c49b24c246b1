package dev.edgewise.bench;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import dev.edgewise.RandomStream;
import dev.edgewise.numerics.PairProduct;
import dev.edgewise.numerics.torch.Torch;
import java.util.concurrent.TimeUnit;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * The screening product of 1,000 targets and 1,024 sources at a depth of 800, in three ways, on one
 * thread.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
public class ProductBenchmark {
  private static final int TARGETS = 1000;
  private static final int SOURCES = 1024;
  private static final int DEPTH = 800;

  private final double[] column =
      DoubleStream.generate(new RandomStream(0, "bench")::gaussian).limit(DEPTH).toArray();
  private final PairProduct product = PairProduct.create(TARGETS, DEPTH);
  private NDArray left;
  private NDArray right;

  @Setup
  public void fill() {
    IntStream.range(0, TARGETS).forEach(n -> product.target(n, 0, column));
    NDManager manager = Torch.open("cpu");
    left = manager.ones(new Shape(TARGETS, DEPTH));
    right = manager.ones(new Shape(DEPTH, SOURCES));
  }

  /** With the packing of the sources. */
  @Benchmark
  public float vectorApi() {
    float sum = 0;
    for (int first = 0; first < SOURCES; first += product.width()) {
      IntStream.range(0, product.width()).forEach(lane -> product.source(lane, 0, column));
      sum += product.multiply()[0];
    }
    return sum;
  }

  @Benchmark
  public long libtorch() {
    try (NDArray result = left.matMul(right)) {
      return result.size();
    }
  }

  /** In double precision, in plain Java. */
  @Benchmark
  public double ejml() {
    return CommonOps_DDRM.mult(
            new DMatrixRMaj(TARGETS, DEPTH), new DMatrixRMaj(DEPTH, SOURCES), null)
        .get(0);
  }
}
