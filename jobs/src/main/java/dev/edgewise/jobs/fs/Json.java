package dev.edgewise.jobs.fs;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** The JSON of our files: records, with their components in snake case. */
public final class Json {
  public static final ObjectMapper MAPPER =
      new ObjectMapper()
          .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  private Json() {}

  public static void publish(Storage storage, Path path, Object value) throws IOException {
    storage.publishText(
        path,
        out -> out.write(MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(value) + "\n"));
  }

  /** Null if the file is missing, or was cut short. */
  public static <T> @Nullable T read(Storage storage, Path path, Class<T> type) throws IOException {
    try (InputStream in = storage.open(path)) {
      return MAPPER.readValue(in, type);
    } catch (FileNotFoundException | JacksonException e) {
      return null;
    }
  }
}
