package dev.edgewise.jobs.predict;

import dev.edgewise.InputException;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.forecast.Forecaster;
import dev.edgewise.forecast.Scenario;
import dev.edgewise.infer.Problem;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads a request's scenario for one problem, and says where it leaves the data behind.
 *
 * @param unit the user's units in one of a state's
 * @param doubts gets what is doubtful
 */
record ScenarioReader(Problem problem, Forecaster forecaster, double unit, List<String> doubts) {

  Scenario read(Request request, @Nullable FutureInputs future) {
    Map<Integer, Double> holds = values(request.holds(), "--hold");
    Map<Integer, Double> pushes = values(request.pushes(), "--push");
    Map<Integer, double[]> inputs =
        future == null ? Map.of() : future.resolved(forecaster, request.steps());
    holds.forEach((node, value) -> check(node, value, "--hold"));
    for (double amount : pushes.values()) {
      String refusal = problem.family().pushRefusal(amount);
      if (refusal != null) {
        throw new InputException("--push " + refusal);
      }
    }
    pushes.forEach(
        (node, amount) -> check(node, forecaster.origin().reading(node) + amount, "--push"));
    inputs.forEach(
        (node, values) ->
            Arrays.stream(values)
                .filter(value -> outside(node, value))
                .findFirst()
                .ifPresent(value -> check(node, value, "--future")));
    Set<Long> cuts = new HashSet<>();
    request.cuts().forEach(cut -> cuts.addAll(edge(cut)));
    return new Scenario(holds, pushes, cuts, inputs);
  }

  private static int index(List<Node> nodes, String name) {
    return nodes.stream().map(Node::name).toList().indexOf(name.strip());
  }

  private String names() {
    return "; the nodes are " + Readings.few(forecaster.nodes().stream().map(Node::name).toList());
  }

  private Map<Integer, Double> values(List<String> given, String flag) {
    Map<Integer, Double> values = new TreeMap<>();
    for (String each : given) {
      int equals = each.lastIndexOf('=');
      String number = each.substring(equals + 1).strip();
      int node = equals < 0 ? -1 : index(forecaster.nodes(), each.substring(0, equals));
      if (equals < 0 || !number.matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?")) {
        throw new InputException(flag + " " + each + ": write it as NODE=NUMBER");
      } else if (node < 0) {
        throw new InputException(flag + " " + each + ": there is no such node" + names());
      } else if (values.put(node, Double.parseDouble(number) / unitOf(node)) != null) {
        throw new InputException(flag + " names " + each.substring(0, equals) + " twice");
      }
    }
    return values;
  }

  private double unitOf(int node) {
    return forecaster.inputs().get(node) ? 1 : unit;
  }

  /** A name may hold commas too, so each is tried. */
  private List<Long> edge(String cut) {
    for (int comma = cut.indexOf(','); comma >= 0; comma = cut.indexOf(',', comma + 1)) {
      int source = index(forecaster.sources(), cut.substring(0, comma));
      int target = index(forecaster.nodes(), cut.substring(comma + 1));
      if (source >= 0 && target >= 0) {
        if (forecaster.inputs().get(target)
            || (source == target && !problem.allows(target, source))) {
          throw new InputException("--cut " + cut + ": the model has no such edge");
        }
        return problem.directed()
            ? List.of(Network.key(target, source))
            : List.of(Network.key(target, source), Network.key(source, target));
      }
    }
    throw new InputException("--cut " + cut + ": write it as SOURCE,TARGET" + names());
  }

  boolean outside(int node, double value) {
    return (forecaster.inputs().get(node) || !problem.dynamics().periodic())
        && (value < forecaster.range(node).getMin() || value > forecaster.range(node).getMax());
  }

  private void check(int node, double value, String flag) {

    String what = flag + " takes " + forecaster.nodes().get(node).name() + " to " + plain(value);
    String refusal =
        forecaster.inputs().get(node) || Double.isNaN(value)
            ? null
            : problem.family().refusal(value);
    if (refusal != null) {
      throw new InputException(
          what + ", but a state of the model " + problem.dynamics().name() + " must be " + refusal);
    } else if (outside(node, value)) {
      String range =
          plain(forecaster.range(node).getMin()) + " to " + plain(forecaster.range(node).getMax());
      doubts.add(
          what + ", outside the range of its data, " + range + ". The model was not tested there");
    }
  }

  private static String plain(double value) {
    return new BigDecimal(value, new MathContext(4)).stripTrailingZeros().toPlainString();
  }
}
