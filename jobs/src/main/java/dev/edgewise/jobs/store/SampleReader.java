package dev.edgewise.jobs.store;

import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.TableReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Reads whole samples from files, one at a time. */
public final class SampleReader implements Closeable {
  /** A sample, and the chain that it belongs to. */
  public record Stored(ChainKey unit, Sample sample) {}

  private final Storage storage;
  private final Deque<Path> unopened;
  private final List<TableReader<SampleRow>> blocks = new ArrayList<>();
  private final Function<ChainKey, @Nullable EdgeIndex> shapes;

  /**
   * @param files one file of any chains, or the blocks of one chain in order, which are read side
   *     by side
   * @param shapes gives the shape of each chain's network, or null for a chain to be skipped
   */
  public SampleReader(
      Storage storage, List<Path> files, Function<ChainKey, @Nullable EdgeIndex> shapes) {
    this.storage = storage;
    this.shapes = shapes;
    unopened = new ArrayDeque<>(files);
  }

  /** The next sample, or null after the last. */
  public @Nullable Stored next() throws IOException {
    for (SampleRow first; (first = block(0).peek()) != null; block(0).next()) {
      EdgeIndex shape = shapes.apply(first.wholeChain());
      if (shape != null) {
        return new Stored(first.wholeChain(), assemble(first, shape));
      }
    }
    return null;
  }

  private TableReader<SampleRow> block(int number) throws IOException {
    if (number == blocks.size()) {
      blocks.add(new TableReader<>(storage, unopened.remove(), SampleRow.TABLE.schema()));
    }
    return blocks.get(number);
  }

  private Sample assemble(SampleRow first, EdgeIndex shape) throws IOException {
    List<SampleRow> rows = new ArrayList<>();
    double loss = 0;
    double dataLoss = 0;
    for (int number = 0; number < blocks.size() + unopened.size(); number++) {
      TableReader<SampleRow> block = block(number);
      SampleRow row = Objects.requireNonNull(block.peek(), "A block lacks a sample");
      loss += row.loss();
      dataLoss += row.dataLoss();
      for (; row != null && row.sameSample(first); row = block.peek()) {
        rows.add(row);
        block.next();
      }
      if (row == null) {
        block.close();
      }
    }
    rows.sort(Comparator.comparingInt(SampleRow::target));
    return SampleRow.sample(rows, shape.rows(), shape.columns(), loss, dataLoss);
  }

  @Override
  public void close() throws IOException {
    for (TableReader<SampleRow> block : blocks) {
      block.close();
    }
  }
}
