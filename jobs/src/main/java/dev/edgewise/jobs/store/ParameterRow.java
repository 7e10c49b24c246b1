package dev.edgewise.jobs.store;

import dev.edgewise.data.Membership;
import dev.edgewise.infer.Parameter;
import dev.edgewise.numerics.Dense;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One {@link Parameter} of one draw. */
public record ParameterRow(
    int point,
    String method,
    int chain,
    long step,
    String name,
    int[] targets,
    int @Nullable [] sources,
    float[] values,
    @Nullable String subject,
    @Nullable String condition)
    implements ChainRow {
  public static final RunTable<ParameterRow> TABLE = RunTable.of("parameters", ParameterRow.class);

  static ParameterRow of(ChainKey unit, long step, Parameter parameter) {
    return new ParameterRow(
        unit.point(),
        unit.method(),
        unit.chain(),
        step,
        parameter.name(),
        parameter.targets(),
        parameter.sources(),
        Dense.floats(parameter.values()),
        stored(parameter.owner().subject()),
        stored(parameter.owner().condition()));
  }

  public Parameter parameter() {
    return new Parameter(
        name, targets, sources, Dense.vector(values.length, n -> values[n]), owner());
  }

  public Membership owner() {
    return membership(subject, condition);
  }

  /** A subject or a condition that is not known is null in a table. */
  static @Nullable String stored(String name) {
    return name.isEmpty() ? null : name;
  }

  static Membership membership(@Nullable String subject, @Nullable String condition) {
    return new Membership(
        Objects.requireNonNullElse(subject, ""), Objects.requireNonNullElse(condition, ""));
  }
}
