package dev.edgewise.jobs.table;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Storage;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * A text file as it was saved: gzipped or not, in UTF-8 or UTF-16 with or without a mark, or else
 * in a code page. One pass checks the limits and the encoding before any of it is kept.
 */
public final class TextFile {
  private final Storage storage;
  private final Path path;
  private final Charset charset;
  private final List<String> notes = new ArrayList<>();

  /** The encoding is the user's word for it, or null. */
  public TextFile(Storage storage, Path path, String name, long largest, @Nullable String encoding)
      throws IOException {
    this.storage = storage;
    this.path = path;
    try {
      FileStatus status = storage.of(path).getFileStatus(path);
      if (status.isDirectory()) {
        throw new InputException(name + ": this is a folder, not a file");
      }
      Limits.requireSize(name, status.getLen(), status.getLen(), largest);
      charset =
          survey(
              name, status.getLen(), largest, encoding == null ? null : Charset.forName(encoding));
    } catch (ZipException | EOFException e) {
      throw new InputException(name + ": the gzip data are damaged or cut short", e);
    } catch (FileNotFoundException e) {
      throw new InputException(
          name + (storage.exists(path) ? ": cannot be read" : ": no such file"), e);
    }
  }

  List<String> notes() {
    return notes;
  }

  private InputStream bytes() throws IOException {
    InputStream in = storage.open(path);
    in.mark(2);
    boolean gzip = in.read() == 0x1f && in.read() == 0x8b;
    in.reset();
    return gzip ? new BufferedInputStream(new GZIPInputStream(in, 1 << 16)) : in;
  }

  private Charset survey(String name, long stored, long largest, @Nullable Charset given)
      throws IOException {
    try (InputStream in = bytes()) {
      in.mark(4096);
      Charset wide = wideCharset(in.readNBytes(4096));
      if (wide == null && given != null && given.name().matches("UTF-(16|32).*")) {
        wide = given;
      }
      in.reset();
      CodePage page = new CodePage();
      CharsetDecoder utf8 = StandardCharsets.UTF_8.newDecoder();
      ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
      CharBuffer discarded = CharBuffer.allocate(1 << 16);
      boolean valid = true;
      long total = 0;
      long line = 1;
      int length = 0;
      for (int count;
          (count = in.read(buffer.array(), buffer.position(), buffer.remaining())) > 0; ) {
        total += count;
        Limits.requireSize(name, stored, total, largest);
        for (int at = buffer.position(); at < buffer.position() + count; at++) {
          byte value = buffer.array()[at];
          page.see(value);
          line += value == '\n' ? 1 : 0;
          length = value == '\n' || value == '\r' ? 0 : length + 1;
          if (length > Limits.LINE_BYTES || (value == 0 && wide == null)) {
            throw new InputException(
                name
                    + ", line "
                    + line
                    + (value == 0
                        ? ": this is binary data, not text"
                        : ": the line is over the limit of " + (Limits.LINE_BYTES >> 20) + " MB"));
          }
        }
        buffer.position(buffer.position() + count).flip();
        CoderResult result =
            valid ? utf8.decode(buffer, discarded.clear(), false) : CoderResult.UNDERFLOW;
        valid &= !result.isError();
        buffer = valid ? buffer.compact() : buffer.clear();
      }
      page.see((byte) '\n');
      if (wide != null || (valid && buffer.position() == 0)) {
        return wide != null ? wide : given != null && page.plain() ? given : StandardCharsets.UTF_8;
      } else if (given != null) {
        return given;
      }
      Charset guess = page.guess();
      notes.add(
          name
              + " is not UTF-8, and was read as "
              + guess.name()
              + ", which gives \""
              + page.example(guess)
              + "\". If that is garbled, give --encoding with the file's code page");
      return guess;
    }
  }

  /** UTF-16 or UTF-32, told by the mark or by where the zero bytes fall; else null. */
  private static @Nullable Charset wideCharset(byte[] head) {
    String start = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));

    if (start.equals("fffe0000") || start.equals("0000feff")) {
      return Charset.forName(start.startsWith("ff") ? "UTF-32LE" : "UTF-32BE");
    }
    int[] zeros = new int[2];
    for (int at = 0; at < head.length; at++) {
      zeros[at % 2] += head[at] == 0 ? 1 : 0;
    }
    if (start.startsWith("fffe") || (zeros[1] > head.length / 4 && zeros[0] < zeros[1] / 8)) {
      return StandardCharsets.UTF_16LE;
    }
    return start.startsWith("feff") || (zeros[0] > head.length / 4 && zeros[1] < zeros[0] / 8)
        ? StandardCharsets.UTF_16BE
        : null;
  }

  /** The text, after any byte-order mark. */
  public BufferedReader open() throws IOException {
    BufferedReader reader = new BufferedReader(new InputStreamReader(bytes(), charset), 1 << 16);
    reader.mark(1);
    if (reader.read() != 0xFEFF) {
      reader.reset();
    }
    return reader;
  }
}
