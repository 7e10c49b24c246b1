package dev.edgewise.jobs.parquet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.RandomStream;
import dev.edgewise.jobs.fs.Storage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableReaderTest {
  record Row(int point, double[] values) {}

  @Test
  void theRowsOfOnePointAreReadWithoutTheOthers(@TempDir Path folder) throws IOException {
    Storage storage = new Storage(new Configuration());
    var file = storage.locate(folder.resolve("t.parquet").toString());
    Schema<Row> schema = Schema.of(Row.class);
    RandomStream random = new RandomStream(0, "rows");
    TableWriter.publish(
        storage,
        file,
        schema,
        IntStream.range(0, 300)
            .mapToObj(
                n -> new Row(n / 100, DoubleStream.generate(random::uniform).limit(500).toArray()))
            .toList());
    List<Row> read = new ArrayList<>();
    TableReader.forEachNear(storage, file, schema, Set.of(1), read::add);
    assertThat(read).hasSize(100).allMatch(row -> row.point == 1 && row.values.length == 500);
  }
}
