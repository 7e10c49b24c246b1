package dev.edgewise.jobs.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.cli.Edgewise;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import scala.Tuple2;

class ShuffleTest {
  /** Forty values over four tasks. The last says how many of the others are still in memory. */
  private static Iterator<Tuple2<Integer, long[]>> values() {
    List<WeakReference<long[]>> written = new ArrayList<>();
    return IntStream.range(0, 40)
        .mapToObj(
            n -> {
              long[] held = {0};
              if (n == 39) {
                System.gc();
                held[0] = written.stream().filter(value -> value.get() != null).count();
              }
              written.add(new WeakReference<>(held));
              return new Tuple2<>(n % 4, held);
            })
        .iterator();
  }

  @Test
  void aTaskDoesNotKeepWhatItHasWritten() {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(Edgewise.spark().sparkContext());
    List<long[]> received =
        Shuffle.toTasks(context.parallelize(List.of(0), 1).flatMapToPair(start -> values()), 4)
            .values()
            .collect();
    assertThat(received).hasSize(40).allSatisfy(held -> assertThat(held[0]).isLessThan(4));
  }
}
