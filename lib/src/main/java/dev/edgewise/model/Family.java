package dev.edgewise.model;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Variables;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.formula.Equations;
import dev.edgewise.model.likelihood.Likelihood;
import java.math.BigDecimal;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a kind of model does for itself: its ranges and defaults, what it refuses and why, the
 * checks that apply to it, and its wording. These answers are those of a model that has only a
 * force.
 *
 * <p>A later stage whose work differs by kind picks its worker once, through {@link #match}.
 */
public class Family {
  /** What a user or a method may ask of a model. */
  public enum Use {
    /** A prediction of the next row from the weights alone. */
    STEPS,
    /** Least squares on those predictions. */
    SQUARES,
    /** Predictions that are linear in the weights. */
    REGRESSION,
    /** A choice of integrator. */
    SOLVER,
    /** True states behind the readings. */
    PATH,
    /** The readings as they are, with no such path. */
    RAW_READINGS,
    /** Weights, rates and noise in the user's units, and so simulated data. */
    UNITS,
    /** Effects that are learnt by their delay, or by a node's variable. */
    LEARNT_EFFECTS,
    UNDIRECTED,
    SUBJECTS,
    /**
     * A fit of its own unknown constants, about which it is a regression. It bridges gaps itself.
     */
    LINEARISATION,
    /** Several columns for one node. */
    VARIABLES,
    /** Cycles of a given length in the readings as they are, with no path. */
    RAW_CYCLES,

    /** Edges from the inputs. */
    INPUT_EDGES,

    SIMULATION
  }

  /** The checks that apply to some families only. */
  public enum Check {
    COPIES,
    COUNTS,
    CONSTANT_SUM,
    UNSEEN,
    SAME_TIME,
    UNEXPLAINED,
    DIRECTION,
    ECHOES,
    AUTOCORRELATION,
    POOR_PREDICTION,
    UNEQUAL_NOISE,
    SMOOTHED_NODES,
    UNRECORDED_NODES
  }

  /**
   * What a run has unless the user says otherwise.
   *
   * @param largestWhole the most nodes for which each sweep looks at every pair
   * @param largestWeight the bound on the weights; NaN if it is taken from the data
   */
  public record Defaults(
      boolean directed, int largestWhole, double largestWeight, Descent descent) {}

  /**
   * How an optimiser is best run. A size of zero is chosen from the data.
   *
   * @param rollout the most steps that are predicted from one row
   * @param settles whether the learning rate falls, and samples are weighted by their median loss
   * @param cautious whether it starts from no edges, and takes its batches in random order
   */
  public record Descent(
      int batchSize, int rollout, long mostSteps, boolean settles, boolean cautious) {
    static final Descent PAPER = new Descent(0, 0, 40_000, false, false);

    /** Where the noise is as large as the signal, a long rollout adds more noise than signal. */
    static final Descent STEPWISE = new Descent(0, 1, 40_000, true, false);

    /** One step of events is nearly all noise, and more steps would only fit that. */
    static final Descent OF_EVENTS = new Descent(200, 0, 8000, true, true);
  }

  /** How late an effect may be, in steps, and how many consecutive lags one edge has. */
  public record Delays(int longest, int window, boolean sameTime) {}

  private final Dynamics model;

  Family(Dynamics model) {
    this.model = model;
  }

  /** The answer for a model's kind: {@code other} is for one that has only a force. */
  public static <R> R match(
      Dynamics model,
      Function<Terms, R> terms,
      Function<FeatureGroups, R> groups,
      Function<Events, R> events,
      Function<Hawkes, R> exactTimes,
      Function<Formula, R> typed,
      Function<Dynamics, R> other) {
    if (model instanceof Formula formula) {
      return typed.apply(formula);
    } else if (model instanceof Hawkes exact) {
      return exactTimes.apply(exact);
    } else if (model instanceof FeatureGroups unknown) {
      return groups.apply(unknown);
    } else if (model instanceof Events discrete) {
      return events.apply(discrete);
    }
    return model instanceof Terms linear ? terms.apply(linear) : other.apply(model);
  }

  public static Family of(Dynamics model) {
    return match(
        model,
        TermsFamily::new,
        AutoFamily::new,
        StepFamily::new,
        HawkesFamily::new,
        FormulaFamily::new,
        Family::new);
  }

  /** Why this model cannot be put to some use, as a clause; null if it can. */
  public @Nullable String obstacle(Use use) {
    return switch (use) {
      case REGRESSION, PATH, RAW_CYCLES -> named() + " is not linear in the network";
      case LEARNT_EFFECTS, VARIABLES -> named() + " says itself how a source acts";
      case LINEARISATION -> named() + " has no unknown constants to fit";
      default -> null;
    };
  }

  final String named() {
    return "the model " + model.name();
  }

  public Defaults defaults() {
    return new Defaults(false, 500, 1, Descent.PAPER);
  }

  /** The method that draws from its posterior. */
  public String sampler() {
    return "calibrated";
  }

  /** The method of a config that names none. */
  public String usualMethod() {
    return "neural";
  }

  /** What the method "auto" stands for. */
  public List<String> automaticMethods() {
    return List.of(usualMethod());
  }

  public Set<Check> checks() {
    return Set.of(
        Check.COPIES,
        Check.COUNTS,
        Check.CONSTANT_SUM,
        Check.ECHOES,
        Check.AUTOCORRELATION,
        Check.POOR_PREDICTION);
  }

  /** The model itself, or for one without equations its stand-in. */
  public Dynamics equations() {
    return model;
  }

  /** The same for the coordinates in which its noise adds: the states, or their logarithms. */
  public Dynamics additive() {
    return model;
  }

  /** With effects within a step allowed or not, where that is open. */
  public Dynamics withSameTime(boolean allowed) {
    return model;
  }

  /** Terms that are near enough to it for a search for breaks; null if there are none. */
  public @Nullable Terms rough() {
    return null;
  }

  /** What was learnt of its form, as numbers that a fitted model keeps. */
  public double[] learnt() {
    FourierCoupling coupling = FourierCoupling.of(model);
    return coupling != null && coupling.equals(model)
        ? coupling.shape().stream().mapToDouble(x -> x).toArray()
        : new double[0];
  }

  /** The model with those, which predicts a row from the one before. */
  public Dynamics withLearnt(List<Double> learnt) {
    if (!model.unknowns().isEmpty()) {
      throw new IllegalStateException(
          "A fitted model does not keep a plug-in's unknowns. Use predict on its run");
    }
    FourierCoupling sine = FourierCoupling.of(model);
    return sine == null || learnt.isEmpty() ? model : new FourierCoupling(sine.base(), learnt);
  }

  /** The numbers that a row of a recording takes up. */
  public int rowSize(int nodes) {
    return nodes;
  }

  /** Its terms, for a regression. */
  public Terms terms() {
    throw new InputException(named() + " is not linear in the network");
  }

  /** Its events, for their likelihood in steps. */
  public Events steps() {
    throw new InputException(named() + " has no events in steps");
  }

  /** Its responses, for the likelihood of events at exact times. */
  public Hawkes responses() {
    throw new InputException(named() + " has no events at exact times");
  }

  /** Its formula, for a linearisation. */
  public Formula formula() {
    throw new InputException(named() + " is no formula");
  }

  /** The equations that the user typed, if any. */
  public @Nullable Equations typed() {
    return null;
  }

  /** The constants that are inferred: those of the equations, or those that a plug-in declares. */
  public final List<Equations.Unknown> unknowns() {
    Equations typed = typed();
    return typed != null
        ? typed.unknowns()
        : new TreeMap<>(model.unknowns())
            .entrySet().stream()
                .map(
                    each ->
                        Equations.Unknown.ofAllNodes(
                            each.getKey(), each.getValue()[0], each.getValue()[1]))
                .toList();
  }

  /** The name that one of them has in a draw. */
  public String parameterOf(Equations.Unknown unknown) {
    return unknown.shared() ? unknown.stored() : unknown.name();
  }

  /**
   * The values that a simulation gives them, by unknown and node; none unless they are a formula's.
   */
  public double[][] simulatedConstants(int nodes) {
    return new double[0][];
  }

  /** The model with values for them, by unknown and node. */
  public Dynamics withConstants(double[][] constants) {
    Map<String, Double> values = new HashMap<>(model.parameters());
    List<Equations.Unknown> unknowns = unknowns();
    IntStream.range(0, unknowns.size())
        .forEach(k -> values.put(unknowns.get(k).name(), constants[k][0]));
    return unknowns.isEmpty() ? model : model.with(values);
  }

  /** The numbers that a solver carries on for so many nodes. The recorded states come first. */
  public int stateSize(int nodes) {
    return nodes;
  }

  /** The variables that are to be fitted as nodes of their own, if any. */
  public @Nullable Variables variables(Dataset data) {
    return Variables.of(data);
  }

  /** The time between the rows of a simulation, unless it is given. */
  public double usualStep() {
    return 0.01;
  }

  public Delays delays() {
    return new Delays(0, 0, false);
  }

  /** The names of the numbers that each node has. */
  public List<String> rateNames() {
    return model.drive() == Dynamics.Drive.OFFSET ? List.of("frequency") : List.of();
  }

  /**
   * From the nodes' states to what each one's first rate multiplies in its velocity, for one
   * thread.
   */
  public UnaryOperator<double[]> firstRate(int nodes) {
    double[] ones = DoubleStream.generate(() -> 1).limit(nodes).toArray();
    return state -> ones;
  }

  /**
   * Those of some inputs that only move the nodes' rates. The others are sources in the network.
   */
  public BitSet covariates(BitSet inputs) {
    return inputs;
  }

  public Likelihood likelihood() {
    return model.multiplicativeNoise() ? Likelihood.LOG_NORMAL : Likelihood.GAUSSIAN;
  }

  /** The weight that a coefficient of its regression stands for. */
  public double weight(double coefficient) {
    return coefficient;
  }

  /** The least state that it can have. */
  public double lowest() {
    return Double.NEGATIVE_INFINITY;
  }

  public double highest() {
    return Double.POSITIVE_INFINITY;
  }

  /** A state with some noise on it, kept inside the range. */
  public double disturbed(double state, double noise) {
    return Math.max(lowest(), Math.min(highest(), state + noise));
  }

  /** What a state must be, if a scenario cannot set it to this one; else null. */
  public @Nullable String refusal(double state) {
    return state < lowest()
        ? "at least " + plain(lowest())
        : state > highest() ? "at most " + plain(highest()) : null;
  }

  /** Why a scenario cannot add this much to a state, whatever it is; null if it can. */
  public @Nullable String pushRefusal(double amount) {
    return null;
  }

  private static String plain(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  /** Whether each row of a series is one event, at its own time. */
  public boolean exactTimes() {
    return false;
  }

  /**
   * Whether something else may stand in for an edge for many sweeps, so that chains disagree on a
   * few.
   */
  public boolean sticky() {
    return false;
  }

  /** What a weight counts, given the words for the unit of time. */
  public String unit(String time) {
    return "the model's own units, with time " + time;
  }

  /** What to try against a hidden driver, with the flag that would infer one more, if any would. */
  public String driverAdvice(@Nullable String flag) {
    return "If it was measured, name it with --inputs"
        + (flag == null ? "" : "; if not, try " + flag);
  }

  /** The flags to check when the residuals are smooth. */
  public String smoothAdvice() {
    return "--model, --alpha, --beta, --frequencies and --baseline";
  }

  /** What it means when events depend on their own past. */
  public String memoryWords() {
    return "a node's events depend on its own last one, or on earlier steps, in a way that the"
        + " model does not have. Try a longer step, or --model auto";
  }

  /** What else to try when a fit is not trusted. */
  public List<String> alternatives() {
    return List.of("If the equations behind these data are not known, try --model auto.");
  }
}
