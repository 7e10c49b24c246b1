package dev.edgewise.jobs.read.array;

import dev.edgewise.jobs.read.file.Limits;
import io.jhdf.api.Dataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.ChunkedDatasetBase;
import io.jhdf.filter.FilterManager;
import io.jhdf.object.message.FillValueMessage;
import io.jhdf.object.message.FilterPipelineMessage;
import io.jhdf.storage.HdfBackingStorage;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;

/**
 * Puts a dataset together from its chunks. The library's own way ignores the fill value, and the
 * filters that a chunk has skipped.
 */
record HdfChunks(HdfBackingStorage storage, Dataset dataset, String name, Contents contents) {
  private static final int CHECKSUM = 3;
  private static final int ZSTANDARD = 32015;

  /** Deflate, shuffle, the checksum, LZF, LZ4, bit shuffle and Zstandard. */
  private static final Set<Integer> KNOWN = Set.of(1, 2, CHECKSUM, 32000, 32004, 32008, ZSTANDARD);

  private static final Map<Integer, String> NAMES =
      Map.of(4, "szip", 5, "nbit", 6, "scaleoffset", 32001, "blosc", 32026, "blosc2", 307, "bzip2");

  /** All its elements, with the last index fastest. */
  ByteBuffer bytes() throws IOException {
    if (!(dataset instanceof ChunkedDatasetBase chunked)) {
      return ((DatasetBase) dataset).getDataBuffer().slice();
    }
    int size = dataset.getDataType().getSize();
    int[] shape = dataset.getDimensions();
    int[] block = chunked.getChunkDimensions();
    int blockBytes = Arrays.stream(block).reduce(size, Math::multiplyExact);
    Limits.requireHeap(contents.name(), 2.0 * ((double) dataset.getSizeInBytes() + blockBytes));
    byte[] all = new byte[Math.toIntExact(dataset.getSizeInBytes())];
    for (FillValueMessage fill : chunked.getHeader().getMessagesOfType(FillValueMessage.class)) {
      for (int at = 0; fill.isFillValueDefined() && at < all.length; at += size) {
        fill.getFillValue().get(0, all, at, size);
      }
    }
    List<FilterPipelineMessage.FilterInfo> filters =
        chunked.getHeader().getMessagesOfType(FilterPipelineMessage.class).stream()
            .flatMap(message -> message.getFilters().stream())
            .toList();
    for (Chunk chunk : new HdfIndex(storage, chunked, blockBytes).chunks()) {
      if (IntStream.range(0, shape.length).allMatch(d -> chunk.getChunkOffset()[d] < shape[d])) {
        byte[] bytes = decoded(chunk, filters, blockBytes);
        long[] corner = chunk.getChunkOffset();
        int last = shape.length - 1;
        for (int line = 0; line < blockBytes / size / block[last]; line++) {
          long place = place(line, corner, shape, block);
          if (place >= 0) {
            int kept = size * (int) Math.min(block[last], shape[last] - corner[last]);
            System.arraycopy(bytes, line * block[last] * size, all, (int) place * size, kept);
          }
        }
      }
    }
    return ByteBuffer.wrap(all);
  }

  /** Where a line of a chunk starts in the dataset; −1 if it lies outside. */
  private static long place(int line, long[] corner, int[] shape, int[] block) {
    long place = corner[shape.length - 1];
    long stride = shape[shape.length - 1];
    for (int d = shape.length - 2, rest = line; d >= 0; rest /= block[d], stride *= shape[d--]) {
      long index = corner[d] + rest % block[d];
      if (index >= shape[d]) {
        return -1;
      }
      place += index * stride;
    }
    return place;
  }

  private byte[] decoded(
      Chunk chunk, List<FilterPipelineMessage.FilterInfo> filters, int blockBytes)
      throws IOException {
    if (chunk.getAddress() + chunk.getSize() > storage.size()) {
      throw new EOFException();
    }
    byte[] bytes = new byte[chunk.getSize()];
    storage.readBufferFromAddress(chunk.getAddress(), bytes.length).get(bytes);
    for (int n = filters.size() - 1; n >= 0; n--) {
      FilterPipelineMessage.FilterInfo filter = filters.get(n);
      if (chunk.getFilterMask().get(n)) {
        continue;
      }
      if (!KNOWN.contains(filter.getId())) {
        throw contents.fault(
            "%s is packed with the filter %s, which Edgewise does not read. Repack the file:"
                + " h5repack -f GZIP=4 FILE repacked.h5",
            name, NAMES.getOrDefault(filter.getId(), filter.getName()));
      } else if (filter.getId() == CHECKSUM) {
        bytes = Arrays.copyOf(bytes, bytes.length - 4);
      } else if (filter.getId() == ZSTANDARD) {
        try (InputStream in = new ZstdCompressorInputStream(new ByteArrayInputStream(bytes))) {
          bytes = in.readNBytes(blockBytes + 4);
        }
      } else {
        bytes = FilterManager.getPipeline(List.of(filter)).decode(bytes);
      }
    }
    return bytes;
  }
}
