package dev.edgewise.jobs.store;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonDeserializer;
import com.google.gson.JsonSerializer;
import com.google.gson.JsonSyntaxException;
import com.google.gson.TypeAdapter;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonWriter;
import dev.edgewise.data.transition.TimeCourse;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.model.Learnt;
import dev.edgewise.prepare.path.Preparation;
import dev.edgewise.simulate.Solver;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.BitSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Preparation} as JSON, in the form that docs/outputs.md declares. It names no class. Its
 * keys are the names of the records' components, which therefore cannot change: the tests read a
 * file of each kind.
 */
final class PreparationFormat {
  private static final int VERSION = 1;

  private record File(int version, Preparation preparation) {}

  private PreparationFormat() {}

  static void write(Preparation preparation, OutputStream out) throws IOException {
    Writer text = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
    gson(preparation.solver().dynamics()).toJson(new File(VERSION, preparation), text);
    text.flush();
  }

  /** Null if the file is damaged, or of a later version. */
  static @Nullable Preparation read(InputStream in, Dynamics posed) {
    try {
      File file =
          gson(posed).fromJson(new InputStreamReader(in, StandardCharsets.UTF_8), File.class);
      return file == null || file.version != VERSION ? null : file.preparation;
    } catch (JsonSyntaxException | IllegalArgumentException damaged) {
      return null;
    }
  }

  private static Gson gson(Dynamics posed) {
    JsonSerializer<Solver> writeSolver =
        (solver, type, json) ->
            json.serialize(
                new Stepping(Learnt.of(solver.dynamics()), solver.scheme(), solver.substeps()));
    JsonDeserializer<Solver> readSolver =
        (node, type, json) -> json.<Stepping>deserialize(node, Stepping.class).solver(posed);
    JsonDeserializer<TimeCourse> readCourse =
        (node, type, json) -> {
          boolean wave = node.getAsJsonObject().has("frequency");
          return json.deserialize(node, wave ? TimeCourse.Wave.class : TimeCourse.Knot.class);
        };
    return new GsonBuilder()
        .serializeSpecialFloatingPointValues()
        .disableHtmlEscaping()
        .registerTypeAdapter(
            double[].class, packed(PreparationFormat::bytes, PreparationFormat::doubles))
        .registerTypeAdapter(BitSet.class, packed(BitSet::toByteArray, BitSet::valueOf))
        .registerTypeAdapter(Solver.class, writeSolver)
        .registerTypeAdapter(Solver.class, readSolver)
        .registerTypeAdapter(TimeCourse.class, readCourse)
        .create();
  }

  private record Stepping(Learnt learnt, Solver.Scheme scheme, int substeps) {
    Solver solver(Dynamics posed) {
      return new Solver(learnt.appliedTo(posed), scheme, substeps);
    }
  }

  static byte[] bytes(double[] values) {
    byte[] bytes = new byte[Double.BYTES * values.length];
    ByteBuffer.wrap(bytes).asDoubleBuffer().put(values);
    return bytes;
  }

  private static double[] doubles(byte[] bytes) {
    double[] values = new double[bytes.length / Double.BYTES];
    ByteBuffer.wrap(bytes).asDoubleBuffer().get(values);
    return values;
  }

  /** As its bytes in Base64. */
  private static <T> TypeAdapter<T> packed(Function<T, byte[]> pack, Function<byte[], T> unpack) {
    return new TypeAdapter<T>() {
      @Override
      public void write(JsonWriter out, T value) throws IOException {
        out.value(Base64.getEncoder().encodeToString(pack.apply(value)));
      }

      @Override
      public T read(JsonReader in) throws IOException {
        return unpack.apply(Base64.getDecoder().decode(in.nextString()));
      }
    }.nullSafe();
  }
}
