package dev.edgewise.infer.prior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.RandomStream;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TruncatedNormalTest {
  @ParameterizedTest
  @CsvSource({
    "-1,2",
    "-30,30",
    "0.5,0.6",
    "3,9",
    "40,41",
    "1e4,2e4",
    "1e7,1.1e7",
    "-1e5,-9e4",
    "200,200.001"
  })
  void massAndMeanMatchQuadratureFarOutInTheTails(double lower, double upper) {
    double nearest = Math.max(lower, Math.min(upper, 0));
    double reach = 40 / Math.max(4, Math.abs(nearest));
    double from = Math.max(lower - nearest, -reach);
    double width = (Math.min(upper - nearest, reach) - from) / 200_000;
    double[] moments = new double[3];
    for (int n = 0; n < 200_000; n++) {
      double offset = from + (n + 0.5) * width;
      double mass = width * Math.exp(-offset * (offset / 2 + nearest));
      Arrays.setAll(moments, power -> moments[power] + mass * Math.pow(offset, power));
    }
    assertThat(TruncatedNormal.logScaledMass(lower, upper))
        .isCloseTo(Math.log(moments[0]), within(1e-6));
    RandomStream random = new RandomStream(0, "test");
    var draws =
        DoubleStream.generate(() -> TruncatedNormal.drawOffset(lower, upper, random))
            .limit(40_000)
            .summaryStatistics();
    double mean = moments[1] / moments[0];
    assertThat(draws.getAverage())
        .isCloseTo(mean, within(4 * Math.sqrt((moments[2] / moments[0] - mean * mean) / 40_000)));
    assertThat(draws.getMin() >= lower - nearest && draws.getMax() <= upper - nearest).isTrue();
  }
}
