package dev.edgewise.jobs.analysis.verdict;

import dev.edgewise.Quantiles;
import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Layers;
import dev.edgewise.data.Network;
import dev.edgewise.data.Readings;
import dev.edgewise.infer.Parameter;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.ParameterSummary;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.store.HeldTables;
import dev.edgewise.jobs.store.ResultFile;
import dev.edgewise.jobs.store.RunTable;
import dev.edgewise.numerics.Dense;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/**
 * What the draws of a study say of its subjects and its conditions. It is empty for any other fit.
 */
public final class StudySummary {
  private static final RunTable<SubjectRow> SUBJECTS = RunTable.of("subjects", SubjectRow.class);
  private static final RunTable<DifferenceRow> DIFFERENCES =
      RunTable.of("differences", DifferenceRow.class);

  /** One subject's weight: the mean over its conditions. */
  public record SubjectRow(
      int point,
      String method,
      String subject,
      String source,
      String target,
      double estimate,
      double lower,
      double upper) {}

  /** A condition less the baseline. */
  public record DifferenceRow(
      int point,
      String method,
      String condition,
      String source,
      String target,
      double difference,
      double lower,
      double upper,
      double probDifferent,
      boolean found) {}

  /** The median of a difference, its 90% interval, and the probability that it is not zero. */
  public record Difference(
      int condition,
      int target,
      int source,
      double median,
      double lower,
      double upper,
      double probability,
      boolean found)
      implements Serializable {
    Difference foundOnlyFrom(double least) {
      boolean still = found && probability >= least - 1e-9;
      return new Difference(condition, target, source, median, lower, upper, probability, still);
    }
  }

  public final Layers layers;
  private final Fit fit;
  private final int draws;
  private final Map<Long, Double> spreads = new HashMap<>();

  /** By condition and edge, the draws that are not zero. */
  private final List<Map<Long, DoubleStream.Builder>> drawn = new ArrayList<>();

  private final List<Difference> differences = new ArrayList<>();

  /** By edge, then by subject: its mean and the ends of its interval. */
  private final Map<Long, float[][]> subjects = new HashMap<>();

  public StudySummary(Fit fit, ParameterSummary.Draws source) throws IOException {
    this.fit = fit;
    layers = Layers.of(fit.problem().data().series());
    // The draws of a Markov chain all count alike.
    draws = (int) Math.round(fit.bands().effectiveSize());
    if (layers.count() > 1) {
      read(source);
    }
  }

  private void read(ParameterSummary.Draws source) throws IOException {
    Map<Long, DoubleStream.Builder> scatter = new HashMap<>();
    layers.conditions().forEach(condition -> drawn.add(new HashMap<>()));
    Map<String, Integer> places = new HashMap<>();
    layers.subjects().forEach(subject -> places.put(subject, places.size()));
    Map<List<Long>, Integer> whole = new HashMap<>();
    Map<Long, List<float[]>> own = new HashMap<>();
    source.forEach(
        (chain, row) -> {
          int[] sources = row.sources();
          List<Long> step = List.of((long) chain.chain(), row.step());
          boolean weight = row.name().equals(Parameter.WEIGHT);
          int draw = weight ? whole.computeIfAbsent(step, added -> whole.size()) : -1;
          Map<Long, DoubleStream.Builder> values =
              row.name().equals(Parameter.DIFFERENCE)
                  ? drawn.get(layers.conditions().indexOf(row.owner().condition()))
                  : scatter;
          boolean wanted = Parameter.OF_WEIGHTS.contains(row.name());
          for (int n = 0; wanted && sources != null && n < sources.length; n++) {
            long key = Network.key(row.targets()[n], sources[n]);
            if (draw < 0) {
              values.computeIfAbsent(key, added -> DoubleStream.builder()).add(row.values()[n]);
            } else if (layers.population()
                && fit.estimate().get(row.targets()[n], sources[n]) != 0) {
              List<float[]> byDraw = own.computeIfAbsent(key, added -> new ArrayList<>());
              while (byDraw.size() <= draw) {
                byDraw.add(new float[places.size()]);
              }
              byDraw.get(draw)[places.getOrDefault(row.owner().subject(), 0)] += row.values()[n];
            }
          }
        });
    scatter.forEach(
        (key, values) ->
            spreads.put(key, Quantiles.median(Arrays.copyOf(values.build().toArray(), draws))));
    int[] counts = new int[places.size()];
    Arrays.stream(layers.subjectOf()).forEach(subject -> counts[subject]++);
    for (Map.Entry<Long, List<float[]>> edge : own.entrySet()) {
      float[][] bySubject = new float[counts.length][];
      Arrays.setAll(bySubject, s -> summary(edge.getValue(), s, counts[s], whole.size()));
      subjects.put(edge.getKey(), bySubject);
    }
  }

  /** Of one subject's weight, from its sums over its layers. The draws that lack it are zeros. */
  private static float[] summary(List<float[]> sums, int subject, int layers, int draws) {
    double[] values = Dense.vector(draws, n -> n < sums.size() ? sums.get(n)[subject] / layers : 0);
    double upper = -Quantiles.of(Dense.vector(draws, n -> -values[n]), 0.05);
    return Dense.floats(new double[] {Dataset.mean(values), Quantiles.of(values, 0.05), upper});
  }

  /** The deviation of an edge's weight between subjects; NaN without any. */
  public double spread(int target, int source) {
    return layers.population()
        ? spreads.getOrDefault(Network.key(target, source), 0.0)
        : Double.NaN;
  }

  /**
   * By subject: the estimate of an edge and the ends of its interval. An edge that is not there has
   * none.
   */
  public float[][] subjects(int target, int source) {
    return subjects.getOrDefault(Network.key(target, source), new float[0][]);
  }

  /**
   * Subjects are replicates, so with enough of them a difference in the fitted weights needs no
   * right model.
   */
  boolean replicated(int condition) {
    return layers.population()
        && Math.min(layers.size(0), layers.size(condition)) >= Thresholds.ENOUGH_SUBJECTS;
  }

  /**
   * Works out the differences, once it is known what may be claimed. Returns what is to be said of
   * them.
   */
  List<String> settle(boolean trusted, boolean mixed) {

    for (int c = 1; c < drawn.size(); c++) {
      for (EdgeSummary edge : fit.edges()) {
        DoubleStream.Builder values =
            drawn.get(c).remove(Network.key(edge.target(), edge.source()));
        double[] some = values == null ? new double[0] : values.build().toArray();
        double[] each = Arrays.copyOf(some, draws);
        differences.add(
            new Difference(
                c,
                edge.target(),
                edge.source(),
                Quantiles.median(each),
                Quantiles.of(each, 0.05),
                Quantiles.of(each, 0.95),
                some.length / (double) draws,
                edge.target() != edge.source() && (trusted || (mixed && replicated(c)))));
      }
    }
    double threshold =
        EdgeTable.discoveryThreshold(
            differences.stream().filter(Difference::found).mapToDouble(Difference::probability),
            Thresholds.DISCOVERY_RATE);
    differences.replaceAll(one -> one.foundOnlyFrom(threshold));
    List<String> said = new ArrayList<>();
    for (int c = 1; c < drawn.size(); c++) {
      String pair = layers.conditions().get(0) + " and " + layers.conditions().get(c);
      said.add("Between " + pair + ", " + clause(c, trusted, mixed));
    }
    return said;
  }

  private String clause(int condition, boolean trusted, boolean mixed) {
    if (!trusted && !(mixed && replicated(condition))) {
      return "no difference is claimed: that takes a trusted run, or chains that agree and "
          + Thresholds.ENOUGH_SUBJECTS
          + " subjects under each condition.";
    }
    String joint = fit.problem().directed() ? " to " : " and ";
    List<String> found =
        differences.stream()
            .filter(one -> one.found && one.condition == condition)
            .sorted(Comparator.comparingDouble(one -> -Math.abs(one.median)))
            .map(one -> fit.nodeName(one.source) + joint + fit.nodeName(one.target))
            .toList();
    if (found.isEmpty()) {
      return "no edge differs by more than chance would make it.";
    }
    String count = found.size() + (found.size() == 1 ? " edge differs" : " edges differ");
    String caveat =
        " The subjects show that these fitted weights differ, but not that the edges are causes.";
    return "%s at a false discovery rate of 5%%: %s.%s"
        .formatted(count, Readings.few(found), trusted ? "" : caveat);
  }

  /** What the fit took the study to be. */
  public List<String> assumptions() {
    String own =
        layers.population()
            ? "Each of the "
                + layers.subjects().size()
                + " subjects has their own levels, noise and weights, which scatter about the"
                + " population's. Intervals count subjects."
            : "Each condition has its own levels, noise and weights. Intervals count rows,"
                + " since there are no subjects.";
    return layers.count() == 1 ? List.of() : List.of(own + " No hidden driver was looked for.");
  }

  public List<Difference> differences() {
    return differences;
  }

  private List<SubjectRow> subjectRows() {
    int point = fit.group().point();
    String method = fit.group().method();
    List<EdgeSummary> edges =
        fit.edges().stream()
            .filter(edge -> subjects(edge.target(), edge.source()).length > 0)
            .toList();
    List<SubjectRow> rows = new ArrayList<>();
    for (int s = 0; s < layers.subjects().size(); s++) {
      String subject = layers.subjects().get(s);
      for (EdgeSummary edge : edges) {
        float[] own = subjects(edge.target(), edge.source())[s];
        String source = fit.nodeName(edge.source());
        String target = fit.nodeName(edge.target());
        rows.add(new SubjectRow(point, method, subject, source, target, own[0], own[1], own[2]));
      }
    }
    return rows;
  }

  private DifferenceRow row(Difference one) {
    return new DifferenceRow(
        fit.group().point(),
        fit.group().method(),
        layers.conditions().get(one.condition),
        fit.nodeName(one.source),
        fit.nodeName(one.target),
        one.median,
        one.lower,
        one.upper,
        one.probability,
        one.found);
  }

  public void addTo(HeldTables tables) {
    if (layers.count() > 1) {
      tables.rows(SUBJECTS).addAll(subjectRows());
      tables.rows(DIFFERENCES).addAll(differences.stream().map(this::row).toList());
    }
  }

  /** The files that people open. */
  public void export(Sheets out) throws IOException {
    if (layers.population()) {
      out.add(ResultFile.SUBJECTS, SubjectRow.class, subjectRows());
    }
    if (layers.conditions().size() > 1) {
      List<DifferenceRow> rows = differences.stream().map(this::row).toList();
      out.add(ResultFile.DIFFERENCES, DifferenceRow.class, rows);
    }
  }
}
