package dev.edgewise.jobs.read.table;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.fs.Json;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Type;

/**
 * Parquet has no type for a duration or a period. Writers store plain integers, and say so in a
 * schema of their own.
 */
final class ParquetTimes {
  private static final Pattern PERIOD = Pattern.compile("period\\[\\d*([A-Za-z]+)(?:-(\\w+))?]");

  private ParquetTimes() {}

  /** The columns that hold such times, each with what writes its integers as text. */
  static Map<String, LongFunction<String>> of(Map<String, String> metadata) throws IOException {
    Map<String, LongFunction<String>> times = new HashMap<>();
    String arrow = metadata.get("ARROW:schema");
    if (arrow != null) {
      ByteBuffer bytes =
          ByteBuffer.wrap(Base64.getDecoder().decode(arrow)).order(ByteOrder.LITTLE_ENDIAN);
      bytes.position(bytes.getInt(0) == -1 ? 8 : 4);
      Schema schema = (Schema) Message.getRootAsMessage(bytes).header(new Schema());
      for (int n = 0; n < schema.fieldsLength(); n++) {
        Field field = schema.fields(n);
        if (field.typeType() == Type.Duration) {
          var duration = new org.apache.arrow.flatbuf.Duration();
          field.type(duration);
          times.put(field.name(), span(3 * duration.unit()));
        }
      }
    }
    JsonNode spark = json(metadata, "org.apache.spark.sql.parquet.row.metadata");
    for (JsonNode field : spark.path("fields")) {
      if (field.path("type").asText().matches("interval (day|hour|minute|second).*")) {
        times.put(field.path("name").asText(), span(6));
      }
    }
    for (JsonNode column : json(metadata, "pandas").path("columns")) {
      Matcher period = PERIOD.matcher(column.path("numpy_type").asText());
      if (period.matches()) {
        times.put(column.path("field_name").asText(), period(period.group(1)));
      }
    }
    return times;
  }

  /**
   * A named index of evenly spaced whole numbers, for which pandas writes no column. It does not
   * hold for a file with only some of the rows.
   */
  static Map<String, LongFunction<String>> rangeIndex(Map<String, String> metadata, long rows)
      throws IOException {
    JsonNode index = json(metadata, "pandas").at("/index_columns/0");
    long start = index.path("start").asLong();
    long step = index.path("step").asLong();
    return index.hasNonNull("name")
            && Math.ceil((index.path("stop").asDouble() - (double) start) / (double) step)
                == (double) rows
        ? Map.of(index.path("name").asText(), row -> Long.toString(start + step * row))
        : Map.of();
  }

  private static JsonNode json(Map<String, String> metadata, String key) throws IOException {
    return Json.MAPPER.readTree(metadata.getOrDefault(key, "{}"));
  }

  private static LongFunction<String> span(int digits) {
    return ticks -> ParquetCells.span(ticks, digits).toString();
  }

  /**
   * pandas counts periods from the one that holds 1 January 1970, and weeks from the one before.
   */
  private static LongFunction<String> period(String frequency) {
    return switch (frequency) {
      case "Y", "A" -> count -> Long.toString(1970 + count);
      case "Q" -> count -> (1970 + Math.floorDiv(count, 4)) + "Q" + (1 + Math.floorMod(count, 4));
      case "M" -> count -> YearMonth.of(1970, 1).plusMonths(count).toString();
      case "W" ->
          count -> DateTimeFormatter.ISO_WEEK_DATE.format(day(7 * count - 7)).substring(0, 8);
      case "B" -> count -> day(count + 2 * Math.floorDiv(count + 3, 5)).toString();
      case "D" -> count -> day(count).toString();
      case "h", "H" -> since(Duration.ofHours(1));
      case "min", "T" -> since(Duration.ofMinutes(1));
      case "s", "S" -> since(Duration.ofSeconds(1));
      case "ms", "L" -> since(Duration.ofMillis(1));
      case "us", "U" -> since(Duration.ofNanos(1000));
      default -> since(Duration.ofNanos(1));
    };
  }

  private static LocalDate day(long count) {
    return LocalDate.ofEpochDay(count);
  }

  private static LongFunction<String> since(Duration tick) {
    return count -> Timestamps.local(Instant.EPOCH.plus(tick.multipliedBy(count)));
  }
}
