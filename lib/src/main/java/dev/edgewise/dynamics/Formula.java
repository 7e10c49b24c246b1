package dev.edgewise.dynamics;

import ai.djl.ndarray.NDArray;
import dev.edgewise.data.Network;
import dev.edgewise.formula.Equations;
import dev.edgewise.formula.Expression;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Typed equations of any form, at given values of the unknown constants. On tensors its force is
 * that of a single state.
 *
 * @param step for a map, the time from one row to the next
 * @param values null until they have been fitted to data
 */
public record Formula(Equations equations, double step, @Nullable Values values)
    implements Dynamics {
  public static final String NAME = "equations";

  /**
   * A fit of the unknowns.
   *
   * @param weights by target and source
   * @param constants by unknown and node; a shared one is the same for all
   * @param sensor the variance of a reading's error, as a multiple of that of a usual step's noise
   * @param scales by state, the variance of that noise, as a multiple of the first state's
   * @param inputs the column of each input that the equations use
   */
  public record Values(
      double[][] weights, double[][] constants, double sensor, double[] scales, int[] inputs)
      implements Serializable {
    public Values with(double[][] otherWeights, double[][] otherConstants) {
      return new Values(otherWeights, otherConstants, sensor, scales, inputs);
    }

    public Values withNoise(double otherSensor, double[] otherScales) {
      return new Values(weights, constants, otherSensor, otherScales, inputs);
    }
  }

  /** As terms, where they are that. */
  public static Dynamics of(Equations equations) {
    return Objects.<Dynamics>requireNonNullElse(
        TypedTerms.of(equations), new Formula(equations, 1, null));
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Map<String, Double> parameters() {
    return equations.map() ? Map.of("dt", step) : Map.of();
  }

  @Override
  public Dynamics with(Map<String, Double> given) {
    return new Formula(equations, given.getOrDefault("dt", step), values);
  }

  @Override
  public boolean periodic() {
    return equations.states().get(0).angle();
  }

  @Override
  public boolean signed() {
    return equations.weights().lowest() < 0;
  }

  /** What a step needs of its fit: its length, and then the constants by unknown and node. */
  public double[] learnt() {
    return DoubleStream.concat(
            DoubleStream.of(step),
            Arrays.stream(Objects.requireNonNull(values).constants).flatMapToDouble(Arrays::stream))
        .toArray();
  }

  /** The way back, for equations without inputs. */
  public Formula with(double[] learnt) {
    int count = equations.unknowns().size();
    int nodes = (learnt.length - 1) / Math.max(1, count);
    return new Formula(
        equations,
        learnt[0],
        new Values(
            new double[0][],
            Dense.rows(count, k -> Arrays.copyOfRange(learnt, 1 + k * nodes, 1 + (k + 1) * nodes)),
            0,
            new double[0],
            new int[0]));
  }

  /** For a simulation, the nodes' values are spread evenly over the middle half of their range. */
  public double constant(int unknown, int node) {
    Equations.Unknown own = equations.unknowns().get(unknown);
    return values != null
        ? values.constants[unknown][node]
        : own.range().guess(own.shared() ? 0.5 : 0.25 + (node + unknown) * 0.618 % 1 / 2);
  }

  private int column(Expression input) {
    return Objects.requireNonNull(values).inputs[input.index];
  }

  private boolean isInput(int node) {
    return values != null && Arrays.stream(values.inputs).anyMatch(column -> column == node);
  }

  /** On each state of all nodes in turn, and last on the time if the equations use it. */
  Force on(Network network) {
    int nodes = network.rows();
    List<Equations.State> all = equations.states();
    IntPredicate moves = k -> k < all.size() * nodes && !isInput(k % nodes);
    return (states, drive, out) -> {
      double[] inside =
          Dense.vector(
              states.length,
              k -> moves.test(k) ? all.get(k / nodes).range().clip(states[k]) : states[k]);
      for (int k = 0; k < all.size() * nodes; k++) {
        out[k] =
            moves.test(k)
                ? at(all.get(k / nodes).change(), inside, network, k % nodes, k % nodes) / step
                : 0;
      }
      Arrays.fill(out, all.size() * nodes, out.length, 1);
    };
  }

  private double at(Expression part, double[] states, Network network, int target, int source) {
    return switch (part.kind) {
      case NUMBER, KNOWN -> part.value;
      case STATE -> states[part.index * network.rows() + target];
      case SOURCE -> states[part.index * network.rows() + source];
      case TIME -> states[states.length - 1];
      case WEIGHT -> network.get(target, source);
      case UNKNOWN -> constant(part.index, target);
      case INPUT -> states[column(part)];
      case SUM -> {
        double sum = 0;
        for (int j :
            part.first().needsEdge()
                ? network.sources(target)
                : Indices.where(network.rows(), j -> j != target && !isInput(j))) {
          sum += at(part.first(), states, network, target, j);
        }
        yield sum;
      }
      default ->
          part.kind.of(
              at(part.first(), states, network, target, source),
              part.arguments.size() > 1 ? at(part.last(), states, network, target, source) : 0);
    };
  }

  @Override
  public NDArray force(NDArray state, NDArray network, NDArray drive) {
    Equations.State own = equations.states().get(0);
    NDArray responds =
        state.getManager().create(Dense.vector((int) network.size(0), i -> isInput(i) ? 0 : 1));
    return on(own.change(), state, network, responds).squeeze(2).mul(responds).div(step);
  }

  /**
   * Every part has the axes batch, target and source, with a length of one where it does not vary.
   */
  private NDArray on(Expression part, NDArray state, NDArray network, NDArray responds) {
    List<NDArray> inner =
        part.arguments.stream().map(each -> on(each, state, network, responds)).toList();
    NDArray a = inner.isEmpty() ? state : inner.get(0);
    NDArray b = inner.isEmpty() ? state : inner.get(inner.size() - 1);
    Equations.Range range = equations.states().get(0).range();
    int nodes = (int) network.size(0);
    return switch (part.kind) {
      case NUMBER, KNOWN -> state.getManager().create(new double[] {part.value}).reshape(1, 1, 1);
      case STATE, SOURCE ->
          (range.open() ? state : state.clip(range.lowest(), range.highest()))
              .expandDims(part.ofSource ? 1 : 2);
      case WEIGHT -> network.expandDims(0);
      case UNKNOWN ->
          state
              .getManager()
              .create(Dense.vector(nodes, i -> constant(part.index, i)))
              .reshape(1, nodes, 1);
      case INPUT -> state.get(":, {}", column(part)).reshape(-1, 1, 1);
      case SUM ->
          a.mul(state.getManager().eye(nodes).neg().add(1).mul(responds)).sum(new int[] {2}, true);
      case PLUS -> a.add(b);
      case MINUS -> a.sub(b);
      case TIMES -> a.mul(b);
      case OVER -> a.div(b);
      case POWER -> a.pow(b);
      case MIN -> a.minimum(b);
      case MAX -> a.maximum(b);
      case NEGATIVE -> a.neg();
      case SIN -> a.sin();
      case COS -> a.cos();
      case TAN -> a.tan();
      case EXP -> a.exp();
      case LOG -> a.log();
      case SQRT -> a.sqrt();
      case ABS -> a.abs();
      case TANH -> a.tanh();
      case SIGMOID -> a.div(2).tanh().add(1).div(2);
      default -> throw new IllegalStateException(part + " has no force");
    };
  }
}
