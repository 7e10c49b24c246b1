package dev.edgewise.numerics.torch;

import static org.assertj.core.api.Assertions.assertThat;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TorchTest {
  @Test
  void aGarbageCollectionBeforeTheBackwardPassLeavesScalarsIntact() {
    try (NDManager manager = Torch.open("cpu")) {
      NDArray x = manager.create(new double[] {1});
      x.setRequiresGradient(true);
      Torch.differentiate(
          () -> {
            NDArray sum =
                IntStream.rangeClosed(1, 100)
                    .mapToObj(n -> x.mul((double) n))
                    .reduce(NDArray::add)
                    .orElseThrow();
            for (int round = 0; round < 3; round++) {
              System.gc();
              IntStream.range(0, 1000).forEach(n -> ByteBuffer.allocateDirect(8));
            }
            return sum;
          });
      assertThat(x.getGradient().getDouble()).isEqualTo(5050);
    }
  }
}
