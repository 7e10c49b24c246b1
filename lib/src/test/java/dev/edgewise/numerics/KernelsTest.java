package dev.edgewise.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.RandomStream;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KernelsTest {
  private final RandomStream random = new RandomStream(0, "test");

  private float[] floats(int size) {
    float[] values = new float[size];
    for (int i = 0; i < size; i++) {
      values[i] = (float) random.uniform(0.1, 4);
    }
    return values;
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 1024, 2500})
  void productsOfColumnsAreTheirSumsWhicheverOthersComeWithThem(int rows) {
    double[][] columns = Dense.matrix(5, rows, (k, t) -> random.gaussian());
    SeriesKernels kernels = SeriesKernels.create();
    double[][] all = kernels.products(columns, columns);
    for (int a = 0; a < columns.length; a++) {
      double[] one = columns[a];
      assertThat(kernels.products(new double[][] {one}, columns)[0]).isEqualTo(all[a]);
      assertThat(all[a][2]).isCloseTo(Dense.sum(rows, t -> one[t] * columns[2][t]), within(1e-9));
    }
  }

  @Test
  void theVectorLayerMatchesTheScalarOneToTheBit() {
    float[] start = floats(5 * 16 * 3);
    float[] input = floats(3);
    float[] gradient = floats(80);
    AdamStep adam = new AdamStep(0.01, 0.9, 0.999, 1e-8);
    adam.moveTo(3, 1);
    Function<LayerKernels, float[][]> step =
        kernels -> {
          float[][] arrays = {
            start.clone(), start.clone(), start.clone(), new float[48], new float[80], new float[80]
          };
          kernels.backward(arrays[0], arrays[1], arrays[2], input, 3, gradient, 0, arrays[3], adam);
          kernels.forward(arrays[0], new float[] {0.1f, -0.7f, 0.2f}, 3, arrays[4], 0);
          kernels.hardSigmoid(arrays[4], arrays[5], 0, 80);
          return arrays;
        };
    assertThat(step.apply(new VectorLayerKernels())).isDeepEqualTo(step.apply(new LayerKernels()));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 16, 37, 70})
  void theVectorMatrixKernelsMatchTheScalarOnesToTheBit(int size) {
    float[] matrix = floats(size * size);
    float[][] pair = {floats(size), floats(size)};
    Function<MatrixKernels, float[][]> step =
        kernels -> {
          float[][] out = {
            new float[size],
            new float[size],
            new float[size * size],
            new float[size * size],
            new float[size]
          };
          kernels.combineRows(matrix, pair[0], pair[1], out[0], out[1]);
          kernels.outerSum(pair, pair, 2, out[2]);
          kernels.transpose(matrix, size, size, out[3]);
          kernels.addDifference(matrix, out[3], 1, 4, out[2], out[4]);
          return out;
        };
    assertThat(step.apply(new VectorMatrixKernels()))
        .isDeepEqualTo(step.apply(new MatrixKernels()));
  }

  @Test
  void theVectorSeriesKernelsMatchTheScalarOnes() {
    double[][] x =
        Stream.generate(() -> DoubleStream.generate(random::gaussian).limit(45).toArray())
            .limit(6)
            .toArray(double[][]::new);
    Function<SeriesKernels, double[]> step =
        kernels -> {
          double[] sum = x[0].clone();
          kernels.add(sum, 0.3, x[2], x[3], x[4], x[5]);
          return new double[] {
            kernels.dot(sum, x[1]), kernels.project(sum, x[1], x[2], x[3], x[4], x[5])
          };
        };
    assertThat(step.apply(new VectorSeriesKernels()))
        .containsExactly(step.apply(new SeriesKernels()), within(1e-12));
  }

  @Test
  void theProductOfPairsIsThatOfPlainSums() {
    RandomStream draws = new RandomStream(0, "pairs");
    double[][] vectors =
        Stream.generate(() -> DoubleStream.generate(draws::gaussian).limit(37).toArray())
            .limit(20)
            .toArray(double[][]::new);
    for (PairProduct product : List.of(PairProduct.create(13, 37), new PairProduct(13, 37, 16))) {
      IntStream.range(0, 13).forEach(n -> product.target(n, 0, vectors[n]));
      IntStream.range(0, 7).forEach(lane -> product.source(lane, 0, vectors[13 + lane]));
      float[] found = product.multiply();
      for (int n = 0; n < 13 * 7; n++) {
        assertThat((double) found[n / 7 * product.width() + n % 7])
            .isCloseTo(new SeriesKernels().dot(vectors[n / 7], vectors[13 + n % 7]), within(1e-4));
      }
    }
  }

  @Test
  void theVectorExponentialAndLogarithmHaveThirteenDigits() {
    double[] exponents =
        DoubleStream.generate(() -> 400 * Math.pow(random.uniform(-1, 1), 5)).limit(2003).toArray();
    double[] exact = exponents.clone();
    double[] powers = exponents.clone();
    new Elementary().exp(exact, 2002);
    new VectorElementary().exp(powers, 2002);
    double[] logs = exact.clone();
    new VectorElementary().log(logs, 2002);
    for (int n = 0; n < 2002; n++) {
      assertThat(powers[n] / exact[n]).isCloseTo(1, within(1e-13));
      assertThat(logs[n]).isCloseTo(Math.log(exact[n]), within(1e-13));
    }
    assertThat(new double[] {powers[2002], logs[2002]}).containsOnly(exponents[2002]);
  }
}
