package dev.edgewise.model;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.dynamics.LogCoordinates;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a preparation has learnt of a model, as plain values that a run can store.
 *
 * @param centre that of its {@link LogCoordinates}; null if it is not written in those
 * @param coupling the shape of its {@link FourierCoupling}; null if none was learnt
 * @param decay that of a model of events in steps; else null
 * @param responses those of events at exact times; else null
 * @param fitted the unknowns of a {@link Formula}; else null
 * @param step that of a formula; else null
 * @param parameters those of a plug-in that declares unknowns; else null
 */
public record Learnt(
    @Nullable Double centre,
    @Nullable List<Double> coupling,
    @Nullable Double decay,
    @Nullable Hawkes responses,
    Formula.@Nullable Values fitted,
    @Nullable Double step,
    @Nullable Map<String, Double> parameters) {
  public static Learnt of(Dynamics prepared) {
    return new Learnt(
        prepared instanceof LogCoordinates logarithms ? logarithms.centre() : null,
        prepared instanceof FourierCoupling series ? series.shape() : null,
        prepared instanceof Events events ? events.decay() : null,
        prepared instanceof Hawkes hawkes ? hawkes : null,
        prepared instanceof Formula formula ? formula.values() : null,
        prepared instanceof Formula formula ? formula.step() : null,
        prepared.unknowns().isEmpty() ? null : new TreeMap<>(prepared.parameters()));
  }

  /** The prepared model, from the one that was posed. */
  public Dynamics appliedTo(Dynamics posed) {
    Family family = Family.of(posed);
    if (centre != null) {
      return new LogCoordinates(family.terms(), centre);
    } else if (coupling != null) {
      return new FourierCoupling(
          Objects.requireNonNull(FourierCoupling.of(posed)).base(), coupling);
    } else if (step != null) {
      return new Formula(family.formula().equations(), step, fitted);
    } else if (decay != null) {
      return family.steps().decaying(decay);
    } else if (parameters != null) {
      return posed.with(parameters);
    }
    return responses != null ? responses : family.equations();
  }
}
