package dev.edgewise.targets.terms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Dense;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NuisanceTest {
  private static final int ROWS = 2100;

  private final RandomStream random = new RandomStream(0, "test");

  private double[][] columns(int count) {
    return Dense.matrix(count, ROWS, (k, t) -> random.gaussian() + t / 500.0);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 700})
  void severalSeriesAtOnceLoseWhatEachWouldAlone(int cut) {
    int[] segments = cut == 0 ? new int[] {0, ROWS} : new int[] {0, cut, ROWS};
    Nuisance nuisance = new Nuisance(columns(2), segments).and(columns(3));
    double[][] series = columns(4);
    double[][] left = nuisance.removeFromAll(Dense.copy(series));
    for (int s = 0; s < series.length; s++) {
      assertThat(left[s]).containsExactly(nuisance.removeFrom(series[s]), within(1e-10));
    }
  }

  @Test
  void aColumnAloneIsWhatTheOthersLeaveOfIt() {
    double[][] all = columns(3);
    assertThat(new Nuisance(Dense.copy(all), ROWS).alone(1))
        .containsExactly(Columns.residuals(new double[][] {all[0], all[2]}, all[1]), within(1e-10));
  }
}
