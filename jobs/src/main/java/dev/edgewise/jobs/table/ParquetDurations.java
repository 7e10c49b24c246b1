package dev.edgewise.jobs.table;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.fs.Json;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Type;

/**
 * Parquet has no type for a duration. Writers store plain integers, and say so in a schema of their
 * own.
 */
final class ParquetDurations {
  private ParquetDurations() {}

  /** The columns that hold durations, each with the decimal digits of its ticks in a second. */
  static Map<String, Integer> of(Map<String, String> metadata) throws IOException {
    Map<String, Integer> digits = new HashMap<>();
    String arrow = metadata.get("ARROW:schema");
    if (arrow != null) {
      ByteBuffer bytes =
          ByteBuffer.wrap(Base64.getDecoder().decode(arrow)).order(ByteOrder.LITTLE_ENDIAN);
      Schema schema =
          (Schema)
              Message.getRootAsMessage(bytes.position(bytes.getInt(0) == -1 ? 8 : 4))
                  .header(new Schema());
      for (int n = 0; n < schema.fieldsLength(); n++) {
        Field field = schema.fields(n);
        if (field.typeType() == Type.Duration) {
          digits.put(
              field.name(),
              3
                  * ((org.apache.arrow.flatbuf.Duration)
                          field.type(new org.apache.arrow.flatbuf.Duration()))
                      .unit());
        }
      }
    }
    for (JsonNode field :
        Json.MAPPER
            .readTree(metadata.getOrDefault("org.apache.spark.sql.parquet.row.metadata", "{}"))
            .path("fields")) {
      if (field.path("type").asText().matches("interval (day|hour|minute|second).*")) {
        digits.put(field.path("name").asText(), 6);
      }
    }
    return digits;
  }
}
