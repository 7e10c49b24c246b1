package dev.edgewise.jobs.array;

import dev.edgewise.jobs.table.Format;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** NumPy's .npy format, alone or in an .npz archive. Python objects are never unpickled. */
final class NumpyArrays {
  private static final int LONGEST_HEADER = 1 << 16;
  private static final Pattern TYPE =
      Pattern.compile(
          "'descr':\\s*'([<>|=]?)(f[248]|[iu][1248]|b1|[SU][1-9]\\d{0,2}|M8(?=\\[(\\w+)]))[^']*'");
  private static final Pattern SHAPE = Pattern.compile("'shape':\\s*\\(([\\d\\sL,]*)\\)");

  private NumpyArrays() {}

  static void inArchive(ZipFile zip, Contents contents) throws IOException {
    for (ZipEntry entry : zip.stream().filter(part -> part.getName().endsWith(".npy")).toList()) {
      add(
          () -> new BufferedInputStream(zip.getInputStream(entry)),
          entry.getSize(),
          entry.getName().replaceFirst("\\.npy$", ""),
          contents);
    }
  }

  /** The array in a stream of so many bytes. */
  static void add(Format.Reading<InputStream> source, long bytes, String name, Contents contents)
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
    if (!type.find() || type.group().matches(".*'.?[fiu]\\d\\d+'")) {
      contents.unreadable.add(
          name
              + (header.contains("'|O'")
                  ? " holds pickled Python objects, which could run code and are never opened"
                  : " holds records, or numbers of a rare type"));
      return;
    }
    double[] shape =
        Arrays.stream(lengths.group(1).split("[\\sL,]+", -1))
            .filter(length -> !length.isEmpty())
            .mapToDouble(Double::parseDouble)
            .toArray();
    double count = Arrays.stream(shape).reduce(1, (a, b) -> a * b);
    String kind = type.group(2);
    if (count * Values.width(kind) > (double) (bytes - header.length())) {
      throw new EOFException();
    }
    ByteOrder order = type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    contents.add(
        new StoredArray(
            name,
            Arrays.stream(shape).mapToInt(length -> (int) length).toArray(),
            header.matches("(?s).*'fortran_order':\\s*True.*"),
            kind.matches("[SU].*"),
            () -> values(source, kind, order, (long) count),
            List.of(),
            type.group(3) == null ? Map.of() : Conventions.ofDatetime(type.group(3))));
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

  private static Values values(
      Format.Reading<InputStream> source, String type, ByteOrder order, long count)
      throws IOException {
    try (InputStream in = source.read()) {
      header(in);
      return Values.decoded(
          take(in, Math.toIntExact(count * Values.width(type))).order(order), type);
    }
  }
}
