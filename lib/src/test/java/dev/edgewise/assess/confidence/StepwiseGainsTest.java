package dev.edgewise.assess.confidence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.RandomStream;
import dev.edgewise.assess.confidence.LaggedProducts.Block;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Timeline;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class StepwiseGainsTest {
  @Test
  void aGainIsWhatLeastSquaresGivesBesideTheOtherChosenSources() {
    RandomStream random = new RandomStream(1, "gains");
    double[][] x = new double[4][600];
    for (int t = 1; t < 600; t++) {
      for (int i = 0; i < 4; i++) {
        x[i][t] =
            0.3 * x[i][t - 1]
                + random.gaussian()
                + (i == 0 ? 0.5 * x[1][t - 1] - 0.4 * x[2][t - 1] : i == 3 ? x[1][t] : 0);
      }
    }
    Timeline timeline =
        new Timeline(
            List.of(
                new Series(
                    "",
                    IntStream.range(0, 600).asDoubleStream().toArray(),
                    new double[600][],
                    null)),
            0);
    LaggedProducts products = new LaggedProducts(x, timeline, List.of());
    StepwiseGains gains =
        new StepwiseGains(products, List.of(Block.LAG_1, Block.LAG_2), List.of(Block.LAG_1));

    assertThat(gains.given[0][1])
        .isCloseTo(Math.log(squares(products, 2) / squares(products, 1, 2)), within(1e-3));
    assertThat(gains.given[0][3])
        .isCloseTo(Math.log(squares(products, 1, 2) / squares(products, 1, 2, 3)), within(1e-3));
    assertThat(gains.alone[0][3])
        .isCloseTo(Math.log(squares(products) / squares(products, 3)), within(1e-3))
        .isGreaterThan(0.05);
  }

  /** What the first node's last state and two lags of some sources leave of it. */
  private static double squares(LaggedProducts products, int... sources) {
    SimpleMatrix design =
        new SimpleMatrix(
                IntStream.concat(
                        IntStream.of(products.of(Block.LAG_1, 0)),
                        Arrays.stream(sources)
                            .flatMap(
                                j ->
                                    IntStream.of(
                                        products.of(Block.LAG_1, j), products.of(Block.LAG_2, j))))
                    .mapToObj(c -> products.columns[c])
                    .toArray(double[][]::new))
            .transpose();
    SimpleMatrix response = new SimpleMatrix(products.columns[0]);
    return Math.pow(response.minus(design.mult(design.solve(response))).normF(), 2);
  }
}
