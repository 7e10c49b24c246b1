package dev.edgewise.targets.formula;

import dev.edgewise.InputException;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Compares typed models. Each is fitted to the first four fifths of the rows, and scored by the log
 * likelihood of its one-step predictions of the rest.
 */
public record ModelContest(int winner, String sentence) {
  /** The held-out rows are cut into so many stretches, whose scatter gives the standard error. */
  private static final int STRETCHES = 10;

  /** Student's 97.5% point for that many. */
  private static final double BEYOND_CHANCE = 2.26;

  /** The problems have the same data, and each has a {@link Formula}. */
  public static ModelContest of(List<Problem> problems) {
    int unsettled =
        problems.stream()
            .map(problem -> problem.family().formula().equations())
            .mapToInt(equations -> equations.states().size() - equations.recorded())
            .max()
            .orElse(0);
    List<double[]> scores = problems.stream().map(problem -> scores(problem, unsettled)).toList();
    List<Integer> order =
        IntStream.range(0, scores.size())
            .boxed()
            .sorted(Comparator.comparingDouble(n -> -Arrays.stream(scores.get(n)).sum()))
            .toList();
    double[] leads =
        Dense.vector(STRETCHES, n -> scores.get(order.get(0))[n] - scores.get(order.get(1))[n]);
    double lead = Arrays.stream(leads).sum();
    double error =
        Math.sqrt(
            Arrays.stream(leads).map(own -> Math.pow(own - lead / STRETCHES, 2)).sum()
                * STRETCHES
                / (STRETCHES - 1));
    return new ModelContest(
        order.get(0),
        String.format(
            Locale.ROOT,
            "Of the %d models, number %d predicts the last fifth of the rows best. Its log"
                + " likelihood there is %.3g above that of number %d, which is %s chance.",
            scores.size(),
            order.get(0) + 1,
            lead,
            order.get(1) + 1,
            lead > BEYOND_CHANCE * error ? "beyond" : "within"));
  }

  /**
   * By stretch. The first transitions of each series, which settle its hidden states, are left out.
   */
  private static double[] scores(Problem whole, int unsettled) {
    Timeline timeline = new Timeline(whole.data().series(), 0);
    int cut = timeline.length() * 4 / 5;
    if (timeline.length() - cut < STRETCHES) {
      throw new InputException("Comparing models takes at least " + 5 * STRETCHES + " steps");
    }
    int last = timeline.series(cut - 1);
    List<Series> early = new ArrayList<>(whole.data().series().subList(0, last));
    early.add(whole.data().series().get(last).slice(0, cut - timeline.seriesStart(last) + 1));
    FormulaFit fit = new FormulaFit(whole.withData(whole.data().withSeries(early)));
    FormulaRegression all =
        FormulaRegression.of(
            new Problem(fit.solver(), whole.data(), whole.directed(), whole.maxWeight())
                .withInputs(whole.inputs()));
    double[] scores = new double[STRETCHES];
    for (int node : all.rows.nodes) {
      double[] own = all.logLikelihoods(node, fit.best.variance(node));
      for (int entry = 0; entry < own.length; entry++) {
        int t = entry % timeline.length();
        if (t >= cut && t - timeline.seriesStart(timeline.series(t)) >= unsettled) {
          scores[(t - cut) * STRETCHES / (timeline.length() - cut)] += own[entry];
        }
      }
    }
    return Arrays.stream(scores)
        .map(score -> Double.isNaN(score) ? Double.NEGATIVE_INFINITY : score)
        .toArray();
  }
}
