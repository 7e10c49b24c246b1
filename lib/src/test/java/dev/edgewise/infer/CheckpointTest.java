package dev.edgewise.infer;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CheckpointTest {
  @Test
  void aLargeArrayIsWrittenInSmallPiecesAndComesBack() throws IOException {
    double[] values = IntStream.range(0, 1_000_003).asDoubleStream().toArray();
    List<Integer> pieces = new ArrayList<>();
    ByteArrayOutputStream bytes =
        new ByteArrayOutputStream() {
          @Override
          public synchronized void write(byte[] piece, int from, int length) {
            pieces.add(piece.length);
            super.write(piece, from, length);
          }
        };
    Checkpoint.to(new DataOutputStream(bytes)).exchange(values);
    // A buffer for the whole array would overflow at 268 million values.
    assertThat(pieces).allMatch(length -> length <= 1 << 20);
    double[] read = new double[values.length];
    Checkpoint.from(new DataInputStream(new ByteArrayInputStream(bytes.toByteArray())))
        .exchange(read);
    assertThat(Arrays.mismatch(read, values)).isEqualTo(-1);
  }
}
