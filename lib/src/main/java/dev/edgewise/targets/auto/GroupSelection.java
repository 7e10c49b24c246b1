package dev.edgewise.targets.auto;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Parameter;
import dev.edgewise.model.likelihood.Likelihood;
import dev.edgewise.numerics.Cholesky;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Gram;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.DriverPaths;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The sources that act on one target, each absent or of one kind. A kind is a scale s and a shape:
 * it gives the shape's coefficients the prior N(0, s²σ²). With them and the noise σ integrated out,
 *
 * <pre>log evidence = −½·log|Λ·A| − (ν/2)·log(yᵀy − bᵀA⁻¹b),   A = GᵀG + Λ⁻¹,   b = Gᵀy</pre>
 *
 * <p>where G holds the present columns and Λ their s². Sources are numbered by their place among
 * the target's candidates. A is factorised afresh for each draw, since updates of it drift.
 */
public final class GroupSelection {
  public static final int ABSENT = -1;

  private static final int SHAPES = BayesFactors.SHAPES;
  private static final int CLIMBS = 3;

  /**
   * With fewer sources than this, Bayes factors are remembered for each set of them. With more, a
   * set seldom recurs, so the Cholesky factor is updated instead.
   */
  private static final int MANY = 5;

  /**
   * A surrogate is also scored alone if it explains this share of what the real sources do
   * together.
   */
  private static final double RIVAL = 0.5;

  public static final int KINDS = BayesFactors.KINDS;

  /** Beyond this many sources a step costs too much, and no more may join. */
  private static final int MOST_PRESENT = 40;

  /** A target needs this many rows for each source, or its sources could fit anything. */
  private static final int ROWS_PER_SOURCE = 12;

  private static final int FEWEST_ALLOWED = 10;

  /** The share of the response that rounding leaves unexplained at best. */
  private static final double ROUNDING = 1e-11;

  private final SeriesKernels kernels = SeriesKernels.create();
  private final FeatureTable table;
  private TargetRegression regression;
  private final int[] sources;
  private final int[] shapes;
  private final int width;
  private final int[] kinds;
  private CandidateGram gram;

  /** Each source's last Bayes factors, and the hash of the state that they hold for. */
  private final BayesFactors[] recent;

  private final long[] recentStates;

  /**
   * Columns in the form of the response: the real ones by number, and room for a shifted source's.
   */
  private final Map<Integer, double[]> formed = new HashMap<>();

  private double[][] shifted = {};
  private final Map<Integer, double[]> duals = new HashMap<>();

  /** A hash of the kinds, and the number of sources that are present. */
  private long state;

  private int count;

  private final PresentColumns present = new PresentColumns();

  /** The kinds that those columns are of. */
  private final int[] factorised;

  /**
   * Whether the factorised columns are in ascending order, which an update spoils; and whether
   * there are {@link #MANY} sources.
   */
  private boolean ordered = true;

  private boolean many;
  private double squares;
  private boolean stale;

  /** The deviation that went with the last draw of the coefficients. */
  private double noise;

  /** Among all the target's candidates. */
  public GroupSelection(FeatureTable table, int target) {
    this(table.gram(target));
  }

  /** Among some sources, in ascending order. */
  public GroupSelection(FeatureTable table, int target, int[] sources) {
    this(new CandidateGram(table.regression(target), sources));
  }

  GroupSelection(CandidateGram gram) {
    this.gram = gram;
    regression = gram.regression;
    table = regression.table;
    sources = gram.sources;
    shapes = table.shapes();
    width = gram.width;
    kinds = new int[sources.length];
    recent = new BayesFactors[sources.length];
    recentStates = new long[sources.length];
    Arrays.fill(kinds, ABSENT);
    factorised = kinds.clone();
    squares = total();
  }

  /** The candidates. The array is shared. */
  public int[] sources() {
    return sources;
  }

  public TargetRegression regression() {
    return regression;
  }

  public int kind(int place) {
    return kinds[place];
  }

  /** The places of the sources that are present. */
  public int[] presentPlaces() {
    int[] places = new int[count];
    for (int place = 0, n = 0; n < count; place++) {
      if (kinds[place] != ABSENT) {
        places[n++] = place;
      }
    }
    return places;
  }

  public void set(int place, int kind) {
    if (kinds[place] != kind) {
      stale = true;
      state += hash(place, kind) - hash(place, kinds[place]);
      count += Boolean.compare(kind != ABSENT, kinds[place] != ABSENT);
      kinds[place] = kind;
    }
  }

  private static long hash(int place, int kind) {
    return kind == ABSENT ? 0 : RandomStream.derive(place, "", kind);
  }

  /** The sum of squares that the present sources leave. */
  public double squares() {
    factorise();
    return squares;
  }

  /** Afresh, so that the result does not depend on what came before. */
  private void factorise() {
    if (stale || !ordered) {
      present.clear();
      Arrays.fill(factorised, ABSENT);
      update();
      ordered = true;
    }
  }

  /** Takes out the columns of the sources that have changed, and adds their new ones at the end. */
  private void update() {
    for (int a = present.size() - 1; a >= 0; a--) {
      if (kinds[present.number(a) / width] != factorised[present.number(a) / width]) {
        present.remove(a);
      }
    }
    for (int place = 0; place < kinds.length; place++) {
      if (kinds[place] != factorised[place] && kinds[place] != ABSENT) {
        append(place);
      }
      factorised[place] = kinds[place];
    }
    squares = Math.max(ROUNDING * total(), total() - present.explained());
    ordered &= !stale;
    stale = false;
    many = count >= MANY;
  }

  private void append(int place) {
    double[][] across = gram.between(present.numbers(), place, duals);
    double[][] own = gram.block(place);
    for (int k = 0; k < shapes[kinds[place] % SHAPES]; k++) {
      double[] entries = new double[present.size() + 1];
      for (int a = 0; a < entries.length; a++) {
        entries[a] = a < across.length ? across[a][k] : own[k][a - across.length];
      }
      entries[present.size()] += BayesFactors.precision(kinds[place]);
      present.add(place * width + k, entries, gram.projections[place * width + k]);
    }
  }

  private BayesFactors workOut(int place) {
    if (many) {
      update();
    } else {
      factorise();
    }
    return factors(across(place), flat(gram.block(place)), projection(place));
  }

  private double[] flat(double[][] block) {
    double[] flat = new double[width * width];
    for (int k = 0; k < width; k++) {
      System.arraycopy(block[k], 0, flat, k * width, width);
    }
    return flat;
  }

  private double[] projection(int place) {
    return Arrays.copyOfRange(gram.projections, place * width, (place + 1) * width);
  }

  /** Makes a source absent, and returns its Bayes factors, given the others. */
  public BayesFactors factors(int place) {
    set(place, ABSENT);
    // Whether or not the factors were remembered, so that no rounding depends on that.
    many &= count >= MANY;
    if (recent[place] == null || recentStates[place] != state) {
      recentStates[place] = state;
      recent[place] =
          count >= MANY
              ? workOut(place)
              : gram.factors(state + hash(place, KINDS), () -> workOut(place));
    }
    return recent[place];
  }

  /**
   * The evidence for a source that has been shifted in time, so that it cannot act on the target.
   * Real sources that are themselves there by chance would hide it, so it is the greater with them
   * or without.
   */
  public double surrogateEvidence(int place, int shift) {
    shifted = shifted.length > 0 ? shifted : new double[width][table.length()];
    BayesFactors[] both = factorsOf(place, regression.columns(sources[place], shift, shifted));
    // It would take their place only if it did about as well by itself as they do together.
    double real = freedom() / 2.0 * Math.log(total() / squares());
    return Math.max(
        both[0].evidence(),
        both[1].evidence() > RIVAL * real ? both[1].evidence() : Double.NEGATIVE_INFINITY);
  }

  /** The evidence for a source, if its edge acted some steps later than its features say. */
  public double delayedEvidence(int place, int shift) {
    return factorsOf(place, regression.delayed(sources[place], shift))[0].evidence();
  }

  /** Of some columns in a source's place: beside the other sources, and alone. */
  private BayesFactors[] factorsOf(int place, double[][] columns) {
    int kind = kinds[place];
    set(place, ABSENT);
    double[][] across = kernels.products(columns, columns());
    double[] projection = Dense.vector(width, k -> kernels.dot(columns[k], regression.response()));
    double[] block = flat(Gram.of(columns));
    BayesFactors beside = factors(across, block.clone(), projection.clone());
    set(place, kind);
    return new BayesFactors[] {
      beside, BayesFactors.of(block, projection, shapes, total(), ROUNDING * total(), freedom())
    };
  }

  /** Numbered by source, and then by feature. */
  private int[] presentColumns() {
    return Arrays.stream(present.numbers()).map(gram::bySource).toArray();
  }

  /** Their coefficients, among those of all candidates' columns. */
  private double[] ofPresent(double[] all) {
    return Dense.vector(present.size(), a -> all[present.number(a)]);
  }

  /** Takes other paths of the hidden drivers. */
  public void drive(double[][] drivers) {
    gram = gram.driven(drivers);
    regression = gram.regression;
    formed.clear();
    forget();
  }

  /** What the target says of the drivers, at a draw of its coefficients. */
  public DriverPaths.Target driven(int drivers, RandomStream random) {
    double[] all = coefficients(random);
    return regression.driven(presentColumns(), ofPresent(all), drivers, noise, random);
  }

  /** A quick fit among the same candidates. */
  public GroupSelection climbed() {
    GroupSelection fit = new GroupSelection(gram);
    int[] places = IntStream.range(0, sources.length).toArray();
    IntStream.range(0, CLIMBS)
        .forEach(climb -> fit.climb(places, Math.log(Math.max(1, sources.length))));
    return fit;
  }

  /** The sign of a source's effect in a straight fit, beside the sources that are present. */
  public int sign(int place) {
    int kind = kinds[place];
    set(place, ABSENT);
    factorise();
    double[] block = flat(gram.block(place));
    double[] projection = projection(place);
    factors(across(place), block, projection);
    set(place, kind);
    int[] straight = table.straightLags();
    Network.Entries entry =
        (k, l) -> block[Math.max(k, l) * width + Math.min(k, l)] + (k == l ? 1 : 0);
    double[] matrix =
        Network.of(straight.length, straight.length, (a, b) -> entry.get(straight[a], straight[b]))
            .dense();
    double[] fitted = Arrays.stream(straight).mapToDouble(k -> projection[k]).toArray();
    Cholesky factor = Cholesky.of(matrix, fitted.length);
    return FeatureTable.sign(factor == null ? fitted : factor.solve(fitted));
  }

  /** The products of a source's columns with those that are present. */
  private double[][] across(int place) {
    double[][] entries = gram.between(present.numbers(), place, duals);
    double[][] across = new double[width][present.size()];
    for (int a = 0; a < present.size(); a++) {
      for (int k = 0; k < width; k++) {
        across[k][a] = entries[a][k];
      }
    }
    return across;
  }

  /** By the Schur complement of the present columns. It overwrites the arguments. */
  private BayesFactors factors(double[][] across, double[] block, double[] projection) {
    for (int k = 0; k < width; k++) {
      present.solve(across[k]);
      projection[k] -= present.explained(across[k]);
      for (int l = 0; l <= k; l++) {
        block[k * width + l] -= BayesFactors.dot(across[k], across[l]);
      }
    }
    return BayesFactors.of(block, projection, shapes, squares, ROUNDING * total(), freedom());
  }

  /** Whether no further source may join. */
  public boolean full() {
    return count >= Math.min(MOST_PRESENT, Math.max(FEWEST_ALLOWED, freedom() / ROWS_PER_SOURCE));
  }

  /** Gives each of some sources its best kind, if that is better than absence by a margin. */
  public void climb(int[] places, double margin) {
    for (int place : places) {
      BayesFactors factors = factors(place);
      int best = Dense.argMax(KINDS, kind -> factors.ratios()[kind]);
      set(place, factors.evidence() > margin && !full() ? best : ABSENT);
    }
    rest();
  }

  /**
   * The coefficients of all candidates' columns: a draw from their posterior, or with no generator
   * its mean.
   */
  public double[] coefficients(@Nullable RandomStream random) {
    factorise();
    double[] values = present.whitened();
    if (random != null) {
      noise = Math.sqrt(Likelihood.GAUSSIAN.drawDispersion(squares, freedom(), 0, 0, random));
      Arrays.setAll(values, a -> values[a] + noise * random.gaussian());
    }
    present.solveTransposed(values);
    double[] all = new double[gram.projections.length];
    // A column of zeros has only its prior, and no effect.
    for (int a = 0; a < values.length; a++) {
      int column = present.number(a);
      all[column] =
          gram.block(column / width)[column % width][column % width] > ROUNDING ? values[a] : 0;
    }
    return all;
  }

  /**
   * A draw of those. It also adds them by name to {@code out}, with the target's own terms and its
   * noise.
   */
  public double[] draw(RandomStream random, Parameter.Builder out) {
    double[] all = coefficients(random);
    regression.draw(presentColumns(), ofPresent(all), noise, random, out);
    return all;
  }

  /** The columns that are present, in the form of the response. The arrays are shared. */
  public double[][] columns() {
    factorise();
    int[] unformed = Indices.where(present.numbers(), column -> !formed.containsKey(column));
    double[][] made = gram.formed(unformed);
    IntStream.range(0, made.length).forEach(n -> formed.put(unformed[n], made[n]));
    return Dense.rows(present.numbers(), formed::get);
  }

  /** What the posterior mean leaves of the response. */
  public double[] residuals() {
    double[][] columns = columns();
    return Columns.less(regression.response(), ofPresent(coefficients(null)), a -> columns[a]);
  }

  /** The sum of squares with no source, and its degrees of freedom. */
  public double total() {
    return gram.total;
  }

  public int freedom() {
    return regression.freedom();
  }

  /** Drops all whose rounding depends on the order in which the sources came. */
  public void forget() {
    Arrays.fill(recent, null);
    stale = true;
    many = false;
  }

  /** Lets go of the series that it keeps while one source after another is tried. */
  public void rest() {
    duals.clear();
    many = false;
  }
}
