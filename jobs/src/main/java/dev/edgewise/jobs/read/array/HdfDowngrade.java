package dev.edgewise.jobs.read.array;

import io.jhdf.checksum.ChecksumUtils;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.Set;

/**
 * A copy of an HDF5 file that the library can open. HDF5 2.0 raised the versions of two messages,
 * the layout and the type of records, without changing their bytes, and the library refuses those.
 */
final class HdfDowngrade {
  private static final int OBJECT_HEADER = 0x5244484f;
  private static final int DATATYPE = 3;
  private static final int LAYOUT = 8;
  private static final int CONTINUATION = 16;

  private final Set<Long> seen = new HashSet<>();

  /** Whether a failure to read may be of this kind. */
  static boolean mends(String cause) {
    return cause.matches("(?s).*(layout message version.* = 5|Compound data type version).*");
  }

  /**
   * The base is where the superblock starts. Headers are found by their signature, and told from
   * data by their checksum.
   */
  File of(File original, File copy, long base) throws IOException {
    Files.copy(original.toPath(), copy.toPath(), StandardCopyOption.REPLACE_EXISTING);
    if (!copy.setWritable(true)) {
      throw new IOException("cannot write to " + copy);
    }
    try (FileChannel channel =
        FileChannel.open(copy.toPath(), StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      ByteBuffer file =
          channel
              .map(FileChannel.MapMode.READ_WRITE, 0, Math.min(channel.size(), Integer.MAX_VALUE))
              .order(ByteOrder.LITTLE_ENDIAN);
      for (int at = 0; at < file.limit() - 40; at++) {
        if (file.getInt(at) == OBJECT_HEADER && file.get(at + 4) == 2) {
          int flags = file.get(at + 5);
          int field = at + 6 + ((flags & 32) == 0 ? 0 : 16) + ((flags & 16) == 0 ? 0 : 4);
          int width = 1 << (flags & 3);
          long length = file.getLong(field) & (-1L >>> (64 - 8 * width));
          mend(file, base, at, field + width, field + width + length, (flags & 4) == 0 ? 4 : 6);
        }
      }
    }
    return copy;
  }

  private void mend(ByteBuffer file, long base, long start, long first, long end, int prefix) {
    if (start < 0
        || end < first
        || end > file.limit() - 4
        || !seen.add(start)
        || file.getInt((int) end) != checksum(file, start, end)) {
      return;
    }
    for (int at = (int) first;
        at + prefix < end;
        at += prefix + Short.toUnsignedInt(file.getShort(at + 1))) {
      int body = at + prefix;
      int version = file.get(body);
      if (file.get(at) == LAYOUT && version == 5) {
        file.put(body, (byte) 4);
      } else if (file.get(at) == DATATYPE && (version == 0x46 || version == 0x56)) {
        file.put(body, (byte) 0x36);
      } else if (file.get(at) == CONTINUATION) {
        long next = base + file.getLong(body);
        mend(file, base, next, next + 4, next + file.getLong(body + 8) - 4, prefix);
      }
    }
    file.putInt((int) end, checksum(file, start, end));
  }

  private static int checksum(ByteBuffer file, long start, long end) {
    return ChecksumUtils.checksum(
        file.slice((int) start, (int) (end - start)).order(ByteOrder.LITTLE_ENDIAN));
  }
}
