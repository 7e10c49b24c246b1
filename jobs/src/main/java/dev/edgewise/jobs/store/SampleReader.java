package dev.edgewise.jobs.store;

import dev.edgewise.graph.Network;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.TableReader;
import dev.edgewise.method.Sample;
import dev.edgewise.posterior.EdgeIndex;
import java.io.Closeable;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Reads whole samples from files, one at a time. The rows of one sample may span the files. */
public final class SampleReader implements Closeable {

  /** A sample, and the chain that it belongs to. */
  public record Stored(ChainKey unit, Sample sample) {}

  private final Storage storage;
  private final Iterator<Path> files;
  private final Function<ChainKey, @Nullable EdgeIndex> shapes;
  private @Nullable TableReader<SampleRow> reader;
  private @Nullable SampleRow pending;
  private int filesOpened;
  private int lastSize;

  /** The function gives the shape of each chain's network, or null for a chain to be skipped. */
  public SampleReader(
      Storage storage, List<Path> files, Function<ChainKey, @Nullable EdgeIndex> shapes) {
    this.storage = storage;
    this.files = files.iterator();
    this.shapes = shapes;
  }

  /** The next sample, or null after the last. */
  public @Nullable Stored next() throws IOException {
    for (SampleRow first = pending == null ? row() : pending; first != null; first = row()) {
      ChainKey unit = new ChainKey(first.point(), first.method(), first.chain(), 0);
      EdgeIndex shape = shapes.apply(unit);
      if (shape != null) {
        return new Stored(unit, assemble(first, shape));
      }
    }
    pending = null;
    return null;
  }

  private Sample assemble(SampleRow first, EdgeIndex shape) throws IOException {
    Network.Builder weights =
        new Network.Builder(shape.rows(), shape.columns(), lastSize + lastSize / 16);
    Network.Builder errors = new Network.Builder(shape.rows(), shape.columns(), 0);
    double otherBlocks = 0;
    int file = filesOpened;
    SampleRow row = first;
    for (;
        row != null
            && row.step() == first.step()
            && row.chain() == first.chain()
            && row.point() == first.point()
            && row.method().equals(first.method());
        row = row()) {
      otherBlocks += file == filesOpened ? 0 : row.loss();
      file = filesOpened;
      int[] sources = row.sources();
      double[] exact = row.exact();
      double[] spread = row.errors();
      for (int n = 0; n < row.weights().length; n++) {
        int source = sources == null ? n : sources[n];
        weights.add(row.target(), source, exact == null ? row.weights()[n] : exact[n]);
        if (spread != null) {
          errors.add(row.target(), source, spread[n]);
        }
      }
    }
    pending = row;
    Network network = weights.build();
    lastSize = network.size();
    return new Sample(
        first.step(),
        first.loss() + otherBlocks,
        first.dataLoss() + otherBlocks,
        network,
        first.errors() == null ? null : errors.build());
  }

  private @Nullable SampleRow row() throws IOException {
    SampleRow row = reader == null ? null : reader.next();
    while (row == null && files.hasNext()) {
      close();
      reader = new TableReader<>(storage, files.next(), SampleRow.SCHEMA);
      filesOpened++;
      row = reader.next();
    }
    return row;
  }

  @Override
  public void close() throws IOException {
    if (reader != null) {
      reader.close();
      reader = null;
    }
  }
}
