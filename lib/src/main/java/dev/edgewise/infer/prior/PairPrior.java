package dev.edgewise.infer.prior;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Elementary;
import dev.edgewise.numerics.SeriesKernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * What the user knows of pairs, as a tilt of each edge's prior log odds. With standardised columns
 * x, an edge has the log odds η = β₀ + β·x. The effects β maximise
 *
 * <pre>Π (1 + e^η·B)/(1 + e^η) × their normal prior,   B = exp(z²·k/(1 + k)/2)/√(1 + k)</pre>
 *
 * <p>where z is the pair's standard score beside its target's clear sources, and k is the size of a
 * real edge's z². A chance that the user gives is one more column, whose effect is expected to be
 * as stated. So knowledge that the data contradict counts for little.
 */
public final class PairPrior implements Network.Entries {
  public static final PairPrior NONE = new PairPrior();

  /** The tilt of an edge that is required. */
  private static final double REQUIRED = 30;

  private static final double[] SIZES = {3, 10, 30, 300};

  /**
   * Before the data, the deviation of an effect; and that of a stated chance's, as a share of it.
   */
  private static final double DOUBT = 1.5;

  private static final double STATED_DOUBT = 0.5;
  private static final int STEPS = 60;

  /** An edge's z². */
  public record Score(int target, int source, double square) {
    /** log B, if a real edge's z² has this size. */
    private double logFactor(double size) {
      return (square * size / (1 + size) - Math.log1p(size)) / 2;
    }
  }

  /** The change of the log odds for one deviation of a column, with its 90% interval. */
  public record Effect(String column, double estimate, double lower, double upper) {}

  private record Column(String name, Network.Entries values, double expected, double doubt) {}

  private record Fit(
      SimpleMatrix effects, SimpleMatrix covariance, double evidence, double density) {}

  private final List<Column> columns = new ArrayList<>();
  private final List<Effect> effects = new ArrayList<>();
  private List<Score> required = List.of();
  private Network chances = Network.empty(0, 0);
  private double shift;

  private PairPrior() {}

  public static boolean applies(Dataset data) {
    return data.networks().keySet().stream().anyMatch(role -> role.column() != null);
  }

  /** From the scores of all pairs, or of all those into some targets. */
  public static PairPrior of(Dataset data, List<Score> all) {
    PairPrior prior = new PairPrior();
    prior.required = all.stream().filter(pair -> data.required(pair.target, pair.source)).toList();
    List<Score> open =
        all.stream().filter(pair -> !data.required(pair.target, pair.source)).toList();
    prior.chances =
        data.networks().getOrDefault(Dataset.Role.PRIOR, Network.empty(data.rows(), data.rows()));
    double usual = logit(prior.best(open).density);
    new TreeMap<>(data.networks())
        .forEach(
            (role, values) -> {
              String name = role.column();
              if (role.equals(Dataset.Role.PRIOR)) {
                Network.Entries stated =
                    (i, j) -> values.get(i, j) % 1 == 0 ? 0 : logit(values.get(i, j)) - usual;
                prior.add("prior", stated, open, true);
              } else if (role.equals(Dataset.Role.NEAR)) {
                List<Node> nodes = data.targets();
                prior.add("distance", (i, j) -> nodes.get(i).distance(nodes.get(j)), open, false);
              } else if (name != null) {
                prior.add(name, values::get, open, false);
              }
            });
    Fit fit = prior.best(open);
    prior.shift = fit.effects.get(0) - logit(fit.density);
    for (int c = 1; c <= prior.columns.size(); c++) {
      double effect = fit.effects.get(c);
      double margin = 1.645 * Math.sqrt(fit.covariance.get(c, c));
      prior.effects.add(
          new Effect(prior.columns.get(c - 1).name, effect, effect - margin, effect + margin));
    }
    return prior;
  }

  private static double logit(double chance) {
    return Math.log(chance / (1 - chance));
  }

  private void add(String name, Network.Entries entries, List<Score> pairs, boolean stated) {
    double[] values =
        pairs.stream().mapToDouble(pair -> entries.get(pair.target, pair.source)).toArray();
    double mean = Dataset.mean(values);
    double deviation = Dataset.deviation(values);
    if (Arrays.stream(values).anyMatch(value -> value != values[0])) {
      Network.Entries standardised = (i, j) -> (entries.get(i, j) - mean) / deviation;
      double doubt = stated ? STATED_DOUBT * deviation : DOUBT;
      columns.add(new Column(name, standardised, stated ? deviation : 0, doubt));
    }
  }

  private Fit best(List<Score> pairs) {
    double[][] rows = pairs.stream().map(this::row).toArray(double[][]::new);
    return Arrays.stream(SIZES)
        .mapToObj(size -> fit(rows, Dense.vector(rows.length, n -> pairs.get(n).logFactor(size))))
        .max(Comparator.comparingDouble(Fit::evidence))
        .orElseThrow();
  }

  /** A one, and then the pair's value in each column. */
  private double[] row(Score pair) {
    return Dense.vector(
        columns.size() + 1,
        c -> c == 0 ? 1 : columns.get(c - 1).values.get(pair.target, pair.source));
  }

  /** By expectation and maximisation, from each pair's log Bayes factor. */
  private Fit fit(double[][] rows, double[] factors) {
    int width = columns.size() + 1;
    SimpleMatrix centre =
        new SimpleMatrix(Dense.vector(width, c -> c == 0 ? -2 : columns.get(c - 1).expected));
    SimpleMatrix precision =
        SimpleMatrix.diag(
            Dense.vector(width, c -> Math.pow(c == 0 ? 2 * DOUBT : columns.get(c - 1).doubt, -2)));
    SimpleMatrix found = new SimpleMatrix(Dense.vector(width, c -> c == 0 ? -2 : 0));
    for (int step = 0; ; step++) {
      SimpleMatrix slope = precision.mult(centre.minus(found));
      double evidence = slope.dot(found.minus(centre)) / 2;
      double[][] whole = precision.toArray2();
      double[][] hidden = new double[width][width];
      double edges = 0;
      for (int n = 0; n < rows.length; n++) {
        double odds = SeriesKernels.create().dot(rows[n], found.getDDRM().data);
        double before = 1 / (1 + Math.exp(-odds));
        double after = 1 / (1 + Math.exp(-odds - factors[n]));
        edges += before;
        evidence += Elementary.softplus(odds + factors[n]) - Elementary.softplus(odds);
        for (int a = 0; a < width; a++) {
          slope.getDDRM().data[a] += (after - before) * rows[n][a];
          SeriesKernels.create().add(whole[a], before * (1 - before) * rows[n][a], rows[n]);
          SeriesKernels.create().add(hidden[a], after * (1 - after) * rows[n][a], rows[n]);
        }
      }
      SimpleMatrix move = new SimpleMatrix(whole).solve(slope);
      if (step == STEPS || move.elementMaxAbs() < 1e-3) {
        SimpleMatrix covariance = new SimpleMatrix(whole).minus(new SimpleMatrix(hidden)).invert();
        boolean settled = IntStream.range(0, width).allMatch(c -> covariance.get(c, c) > 0);
        double density = (edges + 0.5) / (rows.length + 1);
        return new Fit(found, settled ? covariance : precision.invert(), evidence, density);
      }
      found = found.plus(move.divide(Math.max(1, move.elementMaxAbs())));
    }
  }

  /** How much an edge's prior log odds exceed those of the network's density. */
  @Override
  public double get(int target, int source) {
    if (target == source || chances.rows() == 0) {
      return 0;
    } else if (chances.get(target, source) == 1) {
      return REQUIRED;
    }
    double tilt = shift;
    for (int c = 0; c < effects.size(); c++) {
      tilt += effects.get(c).estimate * columns.get(c).values.get(target, source);
    }
    return tilt;
  }

  /** What was made of each column, in sentences. */
  public List<String> sentences() {
    List<String> said = new ArrayList<>();
    for (int c = 0; c < effects.size(); c++) {
      Effect effect = effects.get(c);
      String verdict =
          effect.upper < columns.get(c).expected
              ? (columns.get(c).expected > 0
                  ? "the data bear it out less than was stated"
                  : "edges are likelier where it is small")
              : effect.lower > 0
                  ? "edges are likelier where it is large"
                  : "the data do not show that it bears on the edges";
      said.add(
          String.format(
              Locale.ROOT,
              "One deviation of the pairs' %s changes an edge's log odds by %.2f (%.2f to %.2f):"
                  + " %s.",
              effect.column,
              effect.estimate,
              effect.lower,
              effect.upper,
              verdict));
    }
    return said;
  }

  public List<Effect> effects() {
    return effects;
  }

  /** The required edges that the data hardly show. */
  public List<Score> unsupported() {
    return required.stream().filter(pair -> pair.square < 4).toList();
  }
}
