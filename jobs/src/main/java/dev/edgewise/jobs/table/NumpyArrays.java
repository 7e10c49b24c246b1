package dev.edgewise.jobs.table;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** NumPy's .npy format, alone or in an .npz archive. Python objects are never unpickled. */
final class NumpyArrays {
  private static final int LONGEST_HEADER = 1 << 16;
  private static final Pattern TYPE =
      Pattern.compile("'descr':\\s*'([<>|=]?)(f[248]|[iu][1248]|b1)'");
  private static final Pattern SHAPE = Pattern.compile("'shape':\\s*\\(([\\d\\sL,]*)\\)");

  /**
   * An array is held in pieces of two to the power of this many values, since it may outgrow one
   * buffer.
   */
  private static final int PIECE_BITS = 20;

  private NumpyArrays() {}

  static List<StoredArray> inArchive(ZipFile zip, String file, List<String> others)
      throws IOException {
    List<StoredArray> arrays = new ArrayList<>();
    for (ZipEntry entry : zip.stream().filter(part -> part.getName().endsWith(".npy")).toList()) {
      arrays.addAll(
          of(
              () -> new BufferedInputStream(zip.getInputStream(entry)),
              entry.getName().replaceFirst("\\.npy$", ""),
              file,
              others));
    }
    return arrays;
  }

  /**
   * The array in a stream; or, if it holds no plain numbers, none, and a line in {@code others}.
   */
  static List<StoredArray> of(
      Format.Reading<InputStream> source, String name, String file, List<String> others)
      throws IOException {
    String header;
    try (InputStream in = source.read()) {
      header = header(in);
    }
    Matcher type = TYPE.matcher(header);
    Matcher lengths = SHAPE.matcher(header);
    if (!lengths.find() || !header.contains("'descr'")) {
      throw new IOException("its header has no shape or no type");
    }
    if (!type.find()) {
      others.add(
          name
              + (header.contains("'|O'")
                  ? " holds pickled Python objects, which could run code and are never opened"
                  : " holds text, records, dates or complex numbers"));
      return List.of();
    }
    double[] shape =
        Arrays.stream(lengths.group(1).split("[\\sL,]+", -1))
            .filter(length -> !length.isEmpty())
            .mapToDouble(Double::parseDouble)
            .toArray();
    if (Arrays.stream(shape).anyMatch(length -> length > (double) Limits.VALUES)) {
      Limits.requireRoom(file, Double.POSITIVE_INFINITY, 1);
    }
    long count = (long) Arrays.stream(shape).reduce(1, (a, b) -> a * b);
    return List.of(
        new StoredArray(
            name,
            Arrays.stream(shape).mapToInt(length -> (int) length).toArray(),
            header.matches("(?s).*'fortran_order':\\s*True.*"),
            () ->
                values(
                    source,
                    type.group(2),
                    type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
                    count)));
  }

  private static String header(InputStream in) throws IOException {
    int version = take(in, 8).get(6);
    int length = version == 1 ? Short.toUnsignedInt(take(in, 2).getShort()) : take(in, 4).getInt();
    if (length < 0 || length > LONGEST_HEADER) {
      throw new IOException("its header is too long");
    }
    return StandardCharsets.UTF_8.decode(take(in, length)).toString();
  }

  private static ByteBuffer take(InputStream in, int count) throws IOException {
    byte[] bytes = new byte[count];
    if (in.readNBytes(bytes, 0, count) < count) {
      throw new EOFException();
    }
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static IntToDoubleFunction values(
      Format.Reading<InputStream> source, String type, ByteOrder order, long count)
      throws IOException {
    int width = type.charAt(1) - '0';
    List<IntToDoubleFunction> pieces = new ArrayList<>();
    try (InputStream in = source.read()) {
      header(in);
      for (long left = count; left > 0; left -= 1 << PIECE_BITS) {
        pieces.add(
            decoded(take(in, width * (int) Math.min(left, 1 << PIECE_BITS)).order(order), type));
      }
    }
    return n -> pieces.get(n >> PIECE_BITS).applyAsDouble(n & ((1 << PIECE_BITS) - 1));
  }

  private static IntToDoubleFunction decoded(ByteBuffer bytes, String type) {
    return switch (type) {
      case "f8" -> n -> bytes.getDouble(8 * n);
      case "f4" -> n -> bytes.getFloat(4 * n);
      case "f2" -> n -> HalfFloat.value(bytes.getShort(2 * n));
      case "i8" -> n -> (double) bytes.getLong(8 * n);
      case "i4" -> n -> bytes.getInt(4 * n);
      case "i2" -> n -> bytes.getShort(2 * n);
      case "i1" -> n -> bytes.get(n);
      case "u8" ->
          n -> 2.0 * (double) (bytes.getLong(8 * n) >>> 1) + (double) (bytes.getLong(8 * n) & 1);
      case "u4" -> n -> (double) Integer.toUnsignedLong(bytes.getInt(4 * n));
      case "u2" -> n -> Short.toUnsignedInt(bytes.getShort(2 * n));
      default -> n -> Byte.toUnsignedInt(bytes.get(n));
    };
  }
}
