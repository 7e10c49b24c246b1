package dev.edgewise.jobs.read.array;

import io.jhdf.Utils;
import io.jhdf.btree.BTreeV1;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.ChunkedDatasetBase;
import io.jhdf.dataset.chunked.DatasetInfo;
import io.jhdf.dataset.chunked.indexing.BTreeIndex;
import io.jhdf.dataset.chunked.indexing.ChunkImpl;
import io.jhdf.dataset.chunked.indexing.SingleChunkIndex;
import io.jhdf.object.message.DataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import io.jhdf.storage.HdfBackingStorage;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Where the chunks of a dataset are. The library reads the indexes that are trees. Those that are
 * arrays number the chunks by the largest shape that the dataset may grow to, with an unlimited
 * axis first, which the library ignores.
 */
final class HdfIndex {
  private static final long UNDEFINED = -1;

  /** A block's signature, version and client. */
  private static final int PREFIX = 6;

  private static final int CHECKSUM = 4;

  private final HdfBackingStorage storage;
  private final ChunkedDatasetBase dataset;
  private final int blockBytes;
  private final int offset;
  private final int[] block;
  private final long[] largest;
  private final List<Chunk> chunks = new ArrayList<>();
  private int entryBytes;
  private long pageEntries;

  HdfIndex(HdfBackingStorage storage, ChunkedDatasetBase dataset, int blockBytes) {
    this.storage = storage;
    this.dataset = dataset;
    this.blockBytes = blockBytes;
    offset = storage.getSizeOfOffsets();
    block = dataset.getChunkDimensions();
    largest = dataset.getMaxSize();
  }

  Collection<Chunk> chunks() throws IOException {
    DataLayoutMessage message = dataset.getHeader().getMessageOfType(DataLayoutMessage.class);
    if (message instanceof ChunkedDataLayoutMessage old) {
      return old.getBTreeAddress() == UNDEFINED
          ? List.of()
          : BTreeV1.createDataBTree(storage, old.getBTreeAddress(), block.length).getChunks();
    }
    ChunkedDataLayoutMessageV4 layout = (ChunkedDataLayoutMessageV4) message;
    DatasetInfo info = new DatasetInfo(blockBytes, dataset.getDimensionsAsLong(), block);
    long address = layout.getAddress();
    switch (address == UNDEFINED ? 0 : layout.getIndexingType()) {
      case ChunkedDataLayoutMessageV4.SINGLE_CHUNK_INDEX ->
          chunks.addAll(new SingleChunkIndex(layout, info).getAllChunks());
      case ChunkedDataLayoutMessageV4.IMPLICIT_INDEX -> {
        long count =
            IntStream.range(0, block.length).mapToLong(this::along).reduce(1, Math::multiplyExact);
        LongStream.range(0, Math.min(count, storage.size() / blockBytes))
            .forEach(
                n -> chunks.add(new ChunkImpl(address + n * blockBytes, blockBytes, corner(n))));
      }
      case ChunkedDataLayoutMessageV4.FIXED_ARRAY_INDEX -> fixed(address);
      case ChunkedDataLayoutMessageV4.EXTENSIBLE_ARRAY_INDEX -> extensible(address);
      case ChunkedDataLayoutMessageV4.B_TREE_V2_INDEX ->
          chunks.addAll(new BTreeIndex(storage, address, info).getAllChunks());
      default -> chunks.clear();
    }
    return chunks;
  }

  private long along(int axis) {
    return (largest[axis] + block[axis] - 1) / block[axis];
  }

  private long[] corner(long number) {
    long[] corner = new long[block.length];
    int slowest = Math.max(0, ArrayUtils.indexOf(largest, UNDEFINED));
    long rest = number;
    for (int d = block.length - 1; d >= 0; d--) {
      if (d != slowest) {
        corner[d] = rest % along(d) * block[d];
        rest /= along(d);
      }
    }
    corner[slowest] = rest * block[slowest];
    return corner;
  }

  private ByteBuffer read(long address, long bytes) throws IOException {
    if (address < 0 || bytes < 0 || bytes > storage.size() - address) {
      throw new EOFException();
    }
    return storage.readBufferFromAddress(address, (int) bytes);
  }

  /** What follows the prefix of a block. */
  private ByteBuffer block(long address, String signature, long bytes) throws IOException {
    if (!StandardCharsets.US_ASCII.decode(read(address, 4)).toString().equals(signature)) {
      throw new IOException("the index of a dataset has no " + signature);
    }
    return read(address + PREFIX, bytes);
  }

  private long address(ByteBuffer bytes) {
    return Utils.readBytesAsUnsignedLong(bytes, offset);
  }

  private void entries(long address, long first, long count) throws IOException {
    ByteBuffer bytes = read(address, count * entryBytes);
    for (long n = first; n < first + count; n++) {
      long place = address(bytes);
      boolean filtered = entryBytes > offset;
      int size =
          filtered ? Utils.readBytesAsUnsignedInt(bytes, entryBytes - offset - 4) : blockBytes;
      BitSet skipped = BitSet.valueOf(new long[] {filtered ? bytes.getInt() : 0});
      if (place != UNDEFINED) {
        chunks.add(new ChunkImpl(place, size, corner(n), skipped));
      }
    }
  }

  /**
   * Long runs of entries are cut into pages, each with a checksum, and with a bit that says whether
   * it was written.
   */
  private void pages(long address, long first, long count, ByteBuffer written, long firstBit)
      throws IOException {
    for (long page = 0; page * pageEntries < count; page++) {
      if ((written.get((int) ((firstBit + page) / 8)) & (0x80 >> ((firstBit + page) % 8))) != 0) {
        entries(
            address + page * (pageEntries * entryBytes + CHECKSUM),
            first + page * pageEntries,
            Math.min(pageEntries, count - page * pageEntries));
      }
    }
  }

  private void fixed(long address) throws IOException {
    ByteBuffer header = block(address, "FAHD", 2L + storage.getSizeOfLengths() + offset);
    entryBytes = header.get();
    pageEntries = 1L << header.get();
    long count = Utils.readBytesAsUnsignedLong(header, storage.getSizeOfLengths());
    long data = address(header);
    if (data == UNDEFINED) {
      return;
    }
    block(data, "FADB", 0);
    long start = data + PREFIX + offset;
    if (count <= pageEntries) {
      entries(start, 0, count);
    } else {
      long bitmap = ((count + pageEntries - 1) / pageEntries + 7) / 8;
      pages(start + bitmap + CHECKSUM, 0, count, read(start, bitmap), 0);
    }
  }

  /**
   * Its entries lie in the index block, and then in levels of data blocks, which double in turn in
   * number and in size.
   */
  private void extensible(long address) throws IOException {
    ByteBuffer header = block(address, "EAHD", 6 + 6L * storage.getSizeOfLengths() + offset);
    entryBytes = header.get();
    int bits = header.get();
    int inIndex = header.get();
    int leastEntries = header.get();
    int leastBlocks = header.get();
    pageEntries = 1L << header.get();
    long index = address(header.position(header.limit() - offset));
    if (index == UNDEFINED) {
      return;
    }
    int levels = 1 + Math.min(bits, 32) - Integer.numberOfTrailingZeros(leastEntries);
    int direct = 2 * Integer.numberOfTrailingZeros(leastBlocks);
    long skipped = offset + (long) inIndex * entryBytes;
    ByteBuffer pointers =
        block(index, "EAIB", skipped + (long) offset * (2L * (leastBlocks - 1) + levels - direct))
            .position((int) skipped);
    entries(index + PREFIX + offset, 0, inIndex);
    int start = PREFIX + offset + (bits + 7) / 8;
    long first = inIndex;
    for (int level = 0; level < levels; level++) {
      long blocks = 1L << (level / 2);
      long each = (long) leastEntries << ((level + 1) / 2);
      long pages = each > pageEntries ? each / pageEntries : 0;
      long bitmap = blocks * ((pages + 7) / 8);
      long secondary = level < direct ? 0 : address(pointers);
      ByteBuffer own =
          level < direct || secondary == UNDEFINED
              ? pointers
              : read(secondary + start, bitmap + blocks * offset).position((int) bitmap);
      for (long n = 0; n < blocks && secondary != UNDEFINED; n++) {
        long data = address(own);
        if (data != UNDEFINED) {
          block(data, "EADB", 0);
          if (pages == 0) {
            entries(data + start, first + n * each, each);
          } else {
            pages(data + start + CHECKSUM, first + n * each, each, own, n * pages);
          }
        }
      }
      first += blocks * each;
    }
  }
}
