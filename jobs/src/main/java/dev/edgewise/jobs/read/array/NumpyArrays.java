package dev.edgewise.jobs.read.array;

import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.table.InputFile;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.commons.lang3.ArrayUtils;

/** NumPy's .npy format, alone or in an .npz archive. Python objects are never unpickled. */
final class NumpyArrays {
  private static final int LONGEST_HEADER = 1 << 16;
  private static final Pattern TYPE =
      Pattern.compile("([<>|=]?)(f[248]|[iu][1248]|b1|[SUV][1-9]\\d{0,2}|M8)(?:\\[(\\w+)])?");
  private static final Pattern PLAIN = Pattern.compile("'descr':\\s*'([^']*)'");
  private static final Pattern RECORDS = Pattern.compile("(?s)'descr':\\s*\\[(.*)]");

  /** A field of a record: its name, its type, and its length if it is a vector. */
  private static final Pattern FIELD =
      Pattern.compile("\\('([^']*)', '([^']*)'(?:, \\((\\d{1,6}),\\))?\\)(?:, )?");

  private static final Pattern SHAPE = Pattern.compile("'shape':\\s*\\(([\\d\\sL,]*)\\)");

  /** Where an array's elements lie in each of the file's records. A plain array is one field. */
  private record Field(String name, MatchResult type, int length) {
    int bytes() {
      return length * Values.width(type.group(2));
    }
  }

  private NumpyArrays() {}

  static void inArchive(ZipFile zip, Contents contents) throws IOException {
    for (ZipEntry entry : zip.stream().filter(part -> part.getName().endsWith(".npy")).toList()) {
      String name = entry.getName().replaceFirst("\\.npy$", "");
      Format.Reading<InputStream> source = () -> new BufferedInputStream(zip.getInputStream(entry));
      add(source, entry.getSize(), name, name + "/", contents);
    }
  }

  /** The array in a file of its own. */
  static void add(InputFile file, String name, Contents contents) throws IOException {
    add(() -> file.storage().open(file.path()), file.bytes(), name, "", contents);
  }

  /**
   * The array in a stream of so many bytes. If it is one of records, each field is an array whose
   * name follows the prefix.
   */
  private static void add(
      Format.Reading<InputStream> source, long bytes, String name, String prefix, Contents contents)
      throws IOException {
    String header;
    try (InputStream in = source.read()) {
      header = header(in);
    }
    Matcher lengths = SHAPE.matcher(header);
    if (!lengths.find() || !header.contains("'descr'")) {
      throw new IOException("its header has no shape or no type");
    }
    List<Field> fields = fields(header, name, prefix);
    double[] shape =
        Arrays.stream(lengths.group(1).split("[\\sL,]+", -1))
            .filter(length -> !length.isEmpty())
            .mapToDouble(Double::parseDouble)
            .toArray();
    if (fields.isEmpty()) {
      contents.unreadable.add(
          name
              + (header.contains("'|O'")
                  ? " holds pickled Python objects, which could run code and are never opened"
                  : " holds nested records, or numbers of a rare type"));
    }
    double count = Arrays.stream(shape).reduce(1, (a, b) -> a * b);
    int stride = fields.stream().mapToInt(Field::bytes).reduce(0, Math::addExact);
    if (count * stride > (double) (bytes - header.length())) {
      throw new EOFException();
    }
    int[] rows = Arrays.stream(shape).mapToInt(length -> (int) length).toArray();
    int offset = 0;
    for (Field field : fields) {
      int start = offset;
      offset += field.bytes();
      if (!field.type.group(2).startsWith("V")) {
        contents.add(
            new StoredArray(
                field.name,
                field.length > 1 ? ArrayUtils.add(rows, field.length) : rows,
                header.matches("(?s).*'fortran_order':\\s*True.*"),
                field.type.group(2).matches("[SU].*"),
                () -> values(source, field, start, stride, (long) count),
                List.of(),
                Conventions.ofDatetime(field.type.group(3))));
      }
    }
  }

  /** None if any is of a type that cannot be read. */
  private static List<Field> fields(String header, String name, String prefix) {
    Matcher plain = PLAIN.matcher(header);
    Matcher records = RECORDS.matcher(header);
    if (plain.find()) {
      Matcher type = TYPE.matcher(plain.group(1));
      return type.matches() ? List.of(new Field(name, type, 1)) : List.of();
    } else if (!records.find() || !FIELD.matcher(records.group(1)).replaceAll("").isEmpty()) {
      return List.of();
    }
    List<Field> fields = new ArrayList<>();
    for (MatchResult field : FIELD.matcher(records.group(1)).results().toList()) {
      Matcher type = TYPE.matcher(field.group(2));
      if (!type.matches()) {
        return List.of();
      }
      int length = field.group(3) == null ? 1 : Integer.parseInt(field.group(3));
      fields.add(new Field(prefix + field.group(1), type, length));
    }
    return fields;
  }

  private static String header(InputStream in) throws IOException {
    int version = take(in, 8).get(6);
    int length = version == 1 ? Short.toUnsignedInt(take(in, 2).getShort()) : take(in, 4).getInt();
    if (length < 0 || length > LONGEST_HEADER) {
      throw new IOException("its header is too long");
    }
    return (version < 3 ? StandardCharsets.ISO_8859_1 : StandardCharsets.UTF_8)
        .decode(take(in, length))
        .toString();
  }

  private static ByteBuffer take(InputStream in, int count) throws IOException {
    byte[] bytes = new byte[count];
    new DataInputStream(in).readFully(bytes);
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static Values values(
      Format.Reading<InputStream> source, Field field, int start, int stride, long count)
      throws IOException {
    try (InputStream in = source.read()) {
      header(in);
      ByteBuffer all = take(in, Math.toIntExact(count * stride));
      ByteBuffer own = Values.field(all, stride, start, field.bytes());
      boolean big = field.type.group(1).equals(">");
      return Values.decoded(
          own.order(big ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN), field.type.group(2));
    }
  }
}
