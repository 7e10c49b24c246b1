package dev.edgewise.targets.auto;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.TimeCourse;
import dev.edgewise.infer.Parameter;
import dev.edgewise.numerics.Indices;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * The change that one draw of a model without equations expects in a usual step, in standard units.
 * Its table has no effects within the step, and hidden drivers are left to the caller.
 */
public final class FeatureModel {
  /** What a step starts from. */
  public interface Past {
    /** Some steps before the step's end. */
    double state(int node, int lag);

    /** The last one, with its sensor's noise. */
    double reading(int node);

    double covariate(TimeCourse course);
  }

  private interface Value {
    double at(Past past, Network inputs);
  }

  /** An own term has its target as the source. */
  private record Term(int target, int source, double coefficient, Value value) {}

  private final List<Term> terms;
  private final Network inputs;

  private FeatureModel(List<Term> terms, Network inputs) {
    this.terms = terms;
    this.inputs = inputs;
  }

  /** What makes the model of each draw from its parameters. */
  public static Function<List<Parameter>, FeatureModel> maker(FeatureTable table) {
    Network inputs = table.inputWeights();
    List<Map<String, Value>> own = Indices.list(table.nodes(), i -> ownTerms(table, i));
    return parameters -> {
      String last = Parameter.FINAL + OwnTerm.LEVEL;
      String level =
          parameters.stream().anyMatch(each -> each.name().equals(last)) ? last : OwnTerm.LEVEL;
      List<Term> terms = new ArrayList<>();

      for (Parameter parameter : parameters) {
        int[] sources = parameter.sources();
        for (int n = 0; n < parameter.values().length; n++) {
          int i = parameter.targets()[n];
          int j = sources == null ? i : sources[n];
          int shift = table.surroundings.shift(i, j);
          Value value =
              parameter.name().equals(level)
                  ? (past, weights) -> 1
                  : own.get(i).get(parameter.name());
          for (FeatureTable.Feature feature : table.features()) {
            if (i != j && feature.name(shift).equals(parameter.name())) {
              value = value(table, feature, i, j, shift);
            }
          }
          if (value != null) {
            terms.add(new Term(i, j, parameter.values()[n], value));
          }
        }
      }
      return new FeatureModel(terms, inputs);
    };
  }

  private static Map<String, Value> ownTerms(FeatureTable table, int target) {
    Map<String, Value> values = new HashMap<>();
    OwnTerm.all(table, target, OwnTerm.DEGREE, Integer.MAX_VALUE, OwnTerm.MOST_LAGS)
        .forEach(term -> values.put(term.name(), (past, inputs) -> term.at(table, past)));
    table
        .surroundings
        .courses()
        .forEach((name, course) -> values.put(name, (past, inputs) -> past.covariate(course)));
    values.put(OwnTerm.READING, (past, inputs) -> past.reading(target));
    return values;
  }

  private static Value value(
      FeatureTable table, FeatureTable.Feature feature, int target, int source, int shift) {
    return (past, inputs) -> {
      double partner =
          feature.alone()
              ? 1
              : feature.partner() == FeatureTable.Partner.TARGET ? past.state(target, 1) : 0;
      for (int at = inputs.rowStart()[target];
          feature.partner() == FeatureTable.Partner.INPUT && at < inputs.rowStart()[target + 1];
          at++) {
        partner += inputs.weights()[at] * past.state(inputs.sources()[at], 1);
      }
      double own = table.power(source, feature.degree(), past.state(source, feature.lag() + shift));
      // Far from the data a product would soon run away.
      return feature.alone() ? own : Polynomials.clipped(partner) * Polynomials.clipped(own);
    };
  }

  /**
   * Without the edges that have some {@link Network#key}s. Their sources then act as they do on
   * average.
   */
  public FeatureModel without(Set<Long> edges) {
    Network.Entries kept = (i, j) -> edges.contains(Network.key(i, j)) ? 0 : 1;
    return new FeatureModel(
        terms.stream().filter(term -> kept.get(term.target, term.source) > 0).toList(),
        inputs.times(kept));
  }

  /** By node. */
  public double[] changes(Past past) {
    double[] changes = new double[inputs.rows()];
    for (Term term : terms) {
      changes[term.target] += term.coefficient * term.value.at(past, inputs);
    }
    return changes;
  }
}
