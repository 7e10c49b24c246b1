package dev.edgewise.targets.auto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class PresentColumnsTest {
  @Test
  void afterARemovalItSolvesTheSystemOfTheOtherColumns() {
    SimpleMatrix design = SimpleMatrix.random_DDRM(30, 12, -1, 1, new Random(0));
    SimpleMatrix gram = design.transpose().mult(design);
    PresentColumns present = new PresentColumns();
    for (int c = 0; c < 12; c++) {
      present.add(c, gram.extractMatrix(c, c + 1, 0, c + 1).toArray2()[0], c);
    }
    IntStream.of(11, 4, 0).forEach(present::remove);
    double[] solution = present.whitened();
    present.solveTransposed(solution);

    int[] kept = present.numbers();
    assertThat(kept).containsExactly(1, 2, 3, 5, 6, 7, 8, 9, 10);
    for (int row : kept) {
      assertThat(
              IntStream.range(0, kept.length)
                  .mapToDouble(n -> gram.get(row, kept[n]) * solution[n])
                  .sum())
          .isCloseTo(row, within(1e-9));
    }
  }
}
