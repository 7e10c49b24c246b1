package dev.edgewise.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RateKernelsTest {
  /** The last coefficient takes some rates below the floor. */
  @ParameterizedTest
  @ValueSource(floats = {0.3f, 500, -0.11f})
  void vectorsAgreeWithScalarsAndTheTangentWithTheGain(float c) {
    Random random = new Random(0);
    float[] x = new float[5003];
    float[] g = new float[x.length];
    for (int n = 0; n < x.length; n++) {
      x[n] = 0.1f + random.nextFloat();
      g[n] = random.nextFloat();
    }
    RateKernels plain = new RateKernels();
    RateKernels fast = RateKernels.create();
    assertThat(fast.gain(x, g, 0, c)).isCloseTo(plain.gain(x, g, 0, c), within(0.01));
    double[] quadratic = plain.quadratic(x, g, c);
    assertThat(fast.quadratic(x, g, c)[0] / quadratic[0]).isCloseTo(1, within(1e-4));
    assertThat(fast.quadratic(x, g, c)[1] / quadratic[1]).isCloseTo(1, within(1e-4));
    float step = Math.abs(c) / 1000;
    assertThat(plain.gain(x, g, c - step, c + step) / (2 * step) / quadratic[0])
        .isCloseTo(1, within(0.01));
  }
}
