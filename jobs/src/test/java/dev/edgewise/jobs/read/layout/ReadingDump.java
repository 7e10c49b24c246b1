package dev.edgewise.jobs.read.layout;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgewise.InputException;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.fs.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * Prints how recordings are read, for the acceptance tests to compare with what wrote them. Each
 * line of the input is a JSON list of a file and its settings, and gets one line of JSON.
 */
final class ReadingDump {
  private ReadingDump() {}

  public static void main(String[] arguments) throws IOException {
    BufferedReader lines =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    PrintStream out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    for (String line; (line = lines.readLine()) != null; ) {
      String[] words = Json.MAPPER.readValue(line, String[].class);
      Map<String, Object> read = new LinkedHashMap<>();
      try {
        Reading reading =
            Reading.series(Path.of(words[0]), Arrays.copyOfRange(words, 1, words.length));
        read.put("nodes", reading.names());
        read.put("notes", reading.notes());
        read.put("times", reading.data().series().stream().map(Series::times).toList());
        read.put("start", reading.data().series().get(0).epoch().written(0));
        read.put("states", reading.data().series().stream().map(Series::states).toList());
      } catch (InputException e) {
        read.put("refusal", e.getMessage());
      } catch (RuntimeException | Error e) {
        read.put("crash", ExceptionUtils.getStackTrace(e));
      }
      out.println(new ObjectMapper().writeValueAsString(read));
    }
  }
}
