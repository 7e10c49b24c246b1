package dev.edgewise.jobs.read.array;

import dev.edgewise.jobs.read.table.HalfFloat;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** The elements of an array, in the order in which they are stored. */
@FunctionalInterface
interface Values {
  /** NaN where one is missing, or is text. */
  double number(int index);

  /** As the cell of a table. */
  default String text(int index) {
    double value = number(index);
    return Double.isNaN(value)
        ? ""
        : value == Math.rint(value) && Math.abs(value) < 1e15
            ? Long.toString((long) value)
            : Double.toString(value);
  }

  /** The first of so many, with spaces between them. */
  default String asAttribute(long count) {
    return IntStream.range(0, (int) Math.min(count, 16))
        .mapToObj(this::text)
        .collect(Collectors.joining(" "));
  }

  static Values words(IntFunction<String> words) {
    return of(index -> Double.NaN, words);
  }

  /** Their text keeps the digits that a double loses. */
  static Values longs(IntToLongFunction longs) {
    return of(
        index -> (double) longs.applyAsLong(index),
        index -> Long.toString(longs.applyAsLong(index)));
  }

  static Values of(IntToDoubleFunction numbers, IntFunction<String> texts) {
    return new Values() {
      @Override
      public double number(int index) {
        return numbers.applyAsDouble(index);
      }

      @Override
      public String text(int index) {
        return texts.apply(index);
      }
    };
  }

  /** Bytes of a type as NumPy spells it: f8, u2, or S12 and U12 for text. */
  static Values decoded(ByteBuffer bytes, String type) {
    int length = Integer.parseInt(type.substring(1));
    if (type.matches("[SU].*")) {
      int width = width(type);
      Charset charset =
          width == length
              ? StandardCharsets.UTF_8
              : Charset.forName(bytes.order() == ByteOrder.BIG_ENDIAN ? "UTF-32BE" : "UTF-32LE");
      IntFunction<String> padded = n -> charset.decode(bytes.slice(n * width, width)).toString();
      return words(n -> StringUtils.substringBefore(padded.apply(n), "\0").strip());
    }
    return switch (type) {
      case "f8" -> n -> bytes.getDouble(8 * n);
      case "f4" -> n -> bytes.getFloat(4 * n);
      case "f2" -> n -> HalfFloat.value(bytes.getShort(2 * n));
      case "i8", "M8", "m8" -> longs(n -> bytes.getLong(8 * n));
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

  /** One field of each of some records. */
  static ByteBuffer field(ByteBuffer records, int recordBytes, int start, int bytes) {
    if (bytes == recordBytes) {
      return records;
    }
    ByteBuffer field = ByteBuffer.allocate(records.limit() / recordBytes * bytes);
    for (int row = 0; row < records.limit() / recordBytes; row++) {
      field.put(row * bytes, records, row * recordBytes + start, bytes);
    }
    return field;
  }

  /** The bytes of one element of such a type. */
  static int width(String type) {
    return Integer.parseInt(type.substring(1)) * (type.startsWith("U") ? 4 : 1);
  }
}
