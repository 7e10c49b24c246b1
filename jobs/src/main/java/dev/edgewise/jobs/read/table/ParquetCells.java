package dev.edgewise.jobs.read.table;

import dev.edgewise.numerics.Indices;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntervalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.ListLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * Parquet's values as text, by their logical types. Times and durations are written as in ISO 8601.
 */
final class ParquetCells {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;

  private ParquetCells() {}

  /** One value of a primitive field. */
  static String text(Group group, int field, int index) {
    PrimitiveType type = group.getType().getType(field).asPrimitiveType();
    LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
    return switch (type.getPrimitiveTypeName()) {
      case INT32 -> {
        int value = group.getInteger(field, index);
        yield whole(unsigned(logical) ? Integer.toUnsignedLong(value) : value, logical);
      }
      case INT64 -> whole(group.getLong(field, index), logical);
      case INT96 -> {
        NanoTime time = NanoTime.fromBinary(group.getInt96(field, index));
        yield Instant.ofEpochSecond(
                (time.getJulianDay() - JULIAN_DAY_OF_1970) * 86_400, time.getTimeOfDayNanos())
            .toString();
      }
      case BINARY, FIXED_LEN_BYTE_ARRAY -> bytes(group.getBinary(field, index), type);
      default -> group.getValueToString(field, index);
    };
  }

  private static String whole(long value, @Nullable LogicalTypeAnnotation logical) {
    if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
      return BigDecimal.valueOf(value, decimal.getScale()).toPlainString();
    } else if (logical instanceof TimestampLogicalTypeAnnotation stamp) {
      Instant time = Instant.EPOCH.plus(span(value, digits(stamp.getUnit())));
      return stamp.isAdjustedToUTC() ? time.toString() : Timestamps.local(time);
    } else if (logical instanceof TimeLogicalTypeAnnotation clock) {
      return span(value, digits(clock.getUnit())).toString();
    } else if (logical instanceof DateLogicalTypeAnnotation) {
      return LocalDate.ofEpochDay(value).toString();
    }
    return unsigned(logical) ? Long.toUnsignedString(value) : Long.toString(value);
  }

  private static boolean unsigned(@Nullable LogicalTypeAnnotation logical) {
    return logical instanceof IntLogicalTypeAnnotation sized && !sized.isSigned();
  }

  private static int digits(LogicalTypeAnnotation.TimeUnit unit) {
    return switch (unit) {
      case MILLIS -> 3;
      case MICROS -> 6;
      case NANOS -> 9;
    };
  }

  /** A count of ticks, of which a second has ten to the power of {@code digits}. */
  static Duration span(long ticks, int digits) {
    return Duration.ofNanos(BigInteger.TEN.pow(9 - digits).longValue()).multipliedBy(ticks);
  }

  private static String bytes(Binary value, PrimitiveType type) {
    LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
    ByteBuffer little = value.toByteBuffer().slice().order(ByteOrder.LITTLE_ENDIAN);
    if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
      return new BigDecimal(new BigInteger(value.getBytes()), decimal.getScale()).toPlainString();
    } else if (logical instanceof IntervalLogicalTypeAnnotation) {
      return Duration.ofSeconds(Clock.MONTH * little.getInt())
          .plusDays(little.getInt())
          .plusMillis(Integer.toUnsignedLong(little.getInt()))
          .toString();
    } else if (logical instanceof UUIDLogicalTypeAnnotation) {
      return new UUID(little.order(ByteOrder.BIG_ENDIAN).getLong(), little.getLong()).toString();
    }
    // By name, since the Parquet of Spark 3.5 has no class for it.
    return "FLOAT16".equals(String.valueOf(logical))
        ? Double.toString(HalfFloat.value(little.getShort()))
        : Table.trimmed(value.toStringUsingUTF8());
  }

  /** Whether a field is a list of plain values, or a vector of Spark's MLlib. */
  static boolean vector(Type type) {
    if (type.isPrimitive()) {
      return type.isRepetition(Type.Repetition.REPEATED);
    }
    List<Type> fields = type.asGroupType().getFields();
    if (type.getLogicalTypeAnnotation() instanceof ListLogicalTypeAnnotation) {
      Type item = fields.get(0);
      return item.isPrimitive()
          || (item.asGroupType().getFieldCount() == 1
              && item.asGroupType().getType(0).isPrimitive());
    }
    List<String> names = fields.stream().map(Type::getName).toList();
    return names.equals(List.of("type", "size", "indices", "values"));
  }

  /** The elements of a {@link #vector}; none if it is null. */
  static List<String> elements(Group row, int field) {
    int count = row.getFieldRepetitionCount(field);
    if (count == 0 || row.getType().getType(field).isPrimitive()) {
      return Indices.list(count, n -> text(row, field, n));
    }
    Group list = row.getGroup(field, 0);
    if (list.getType().getFieldCount() > 1) {
      return list.getInteger(0, 0) == 1 ? elements(list, 3) : sparse(list);
    }
    return list.getType().getType(0).isPrimitive()
        ? elements(list, 0)
        : IntStream.range(0, list.getFieldRepetitionCount(0))
            .mapToObj(n -> list.getGroup(0, n))
            .map(item -> item.getFieldRepetitionCount(0) == 0 ? "" : text(item, 0, 0))
            .toList();
  }

  private static List<String> sparse(Group vector) {
    List<String> dense = new ArrayList<>(Collections.nCopies(vector.getInteger(1, 0), "0"));
    Iterator<String> values = elements(vector, 3).iterator();
    elements(vector, 2).forEach(index -> dense.set(Integer.parseInt(index), values.next()));
    return dense;
  }
}
