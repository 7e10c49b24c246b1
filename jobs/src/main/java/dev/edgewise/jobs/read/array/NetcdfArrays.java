package dev.edgewise.jobs.read.array;

import dev.edgewise.jobs.read.file.Format;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.IOUtils;

/** The variables of a classic NetCDF file, in its three versions. NetCDF 4 is HDF5. */
final class NetcdfArrays {
  private static final List<String> TYPES =
      List.of("", "i1", "S1", "i2", "i4", "f4", "f8", "u1", "u2", "u4", "i8", "u8");

  private record Dimension(String name, long length) {}

  /** Its bytes are those of one record, if it runs along the unlimited dimension. */
  private record Variable(
      String name,
      List<Dimension> dimensions,
      Map<String, String> attributes,
      String type,
      long start) {
    boolean unlimited() {
      return !dimensions.isEmpty() && dimensions.get(0).length == 0;
    }

    long bytes() {
      return dimensions.stream()
          .skip(unlimited() ? 1 : 0)
          .mapToLong(Dimension::length)
          .reduce(Values.width(type), Math::multiplyExact);
    }
  }

  private final FileChannel file;
  private final ByteBuffer header;
  private final int version;

  NetcdfArrays(FileChannel file) throws IOException {
    this.file = file;
    header = file.map(FileChannel.MapMode.READ_ONLY, 0, Math.min(file.size(), Integer.MAX_VALUE));
    version = header.getInt() & 0xff;
  }

  void list(Contents contents) throws IOException {
    long records = version == 5 ? take(8).getLong() : take(4).getInt();
    List<Dimension> dimensions = items(() -> new Dimension(name(), count()));
    attributes();
    List<Variable> variables = items(() -> variable(dimensions));
    List<Variable> unlimited = variables.stream().filter(Variable::unlimited).toList();
    long stride =
        unlimited.size() == 1
            ? unlimited.get(0).bytes()
            : unlimited.stream().mapToLong(variable -> padded(variable.bytes())).sum();
    // A file that was streamed does not know its number of records.
    long rows =
        records == -1 && stride > 0 ? (file.size() - unlimited.get(0).start) / stride : records;
    for (Variable variable : variables) {
      long pieces = variable.unlimited() ? rows : 1;
      double end = variable.start + (pieces - 1.0) * (double) stride + (double) variable.bytes();
      if (pieces < 0 || variable.start < 0 || (pieces > 0 && end > (double) file.size())) {
        throw new EOFException();
      }
      // The last axis of text is the length of its words.
      boolean words =
          variable.type.equals("S1") && variable.dimensions.size() > (variable.unlimited() ? 1 : 0);
      List<Dimension> own =
          variable.dimensions.subList(0, variable.dimensions.size() - (words ? 1 : 0));
      String type = words ? "S" + variable.dimensions.get(own.size()).length : variable.type;
      int[] shape =
          own.stream().mapToInt(d -> Math.toIntExact(d.length == 0 ? rows : d.length)).toArray();
      List<String> axes = own.stream().map(Dimension::name).toList();
      Format.Reading<Values> values = () -> Values.decoded(read(variable, pieces, stride), type);
      contents.add(
          new StoredArray(
              variable.name,
              shape,
              false,
              type.startsWith("S"),
              values,
              axes,
              variable.attributes));
    }
  }

  private ByteBuffer read(Variable variable, long pieces, long stride) throws IOException {
    int each = Math.toIntExact(variable.bytes());
    ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(pieces * each));
    for (int n = 0; n < pieces; n++) {
      IOUtils.readFully(file.position(variable.start + n * stride), bytes.slice(n * each, each));
    }
    return bytes;
  }

  private Variable variable(List<Dimension> dimensions) throws IOException {
    String name = name();
    List<Dimension> own = new ArrayList<>();
    for (long left = count(); left > 0; left--) {
      own.add(dimensions.get(Math.toIntExact(count())));
    }
    Map<String, String> attributes = attributes();
    String type = TYPES.get(take(4).getInt());
    attributes.put(Conventions.BITS, Integer.toString(8 * Values.width(type)));
    if (type.startsWith("f")) {
      attributes.put(Conventions.FLOATING, "");
    }
    count();
    long start = version == 1 ? Integer.toUnsignedLong(take(4).getInt()) : take(8).getLong();
    return new Variable(name, own, attributes, type, start);
  }

  private Map<String, String> attributes() throws IOException {
    Map<String, String> attributes = new HashMap<>();
    take(4);
    for (long left = count(); left > 0; left--) {
      String name = name();
      String type = TYPES.get(take(4).getInt());
      if (type.startsWith("f")) {
        attributes.put(name + Conventions.FLOATING, "");
      }
      long count = count();
      ByteBuffer bytes = take(Math.multiplyExact(count, Values.width(type)));
      boolean text = type.equals("S1");
      Values values = Values.decoded(bytes, text ? "S" + count : type);
      attributes.put(name, values.asAttribute(text ? 1 : count));
    }
    return attributes;
  }

  /** A tag, a count, and so many items. */
  private <T> List<T> items(Format.Reading<T> item) throws IOException {
    take(4);
    List<T> items = new ArrayList<>();
    for (long left = count(); left > 0; left--) {
      items.add(item.read());
    }
    return items;
  }

  private String name() throws IOException {
    return StandardCharsets.UTF_8.decode(take(count())).toString();
  }

  private long count() throws IOException {
    return version == 5 ? take(8).getLong() : Integer.toUnsignedLong(take(4).getInt());
  }

  private static long padded(long bytes) {
    return (bytes + 3) & ~3L;
  }

  private ByteBuffer take(long bytes) throws IOException {
    if (bytes < 0 || bytes > header.remaining() || padded(bytes) > header.remaining()) {
      throw new EOFException();
    }
    ByteBuffer taken = header.slice(header.position(), (int) bytes);
    header.position(header.position() + (int) padded(bytes));
    return taken;
  }
}
