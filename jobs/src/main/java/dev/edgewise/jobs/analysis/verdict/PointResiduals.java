package dev.edgewise.jobs.analysis.verdict;

import dev.edgewise.assess.check.GramRank;
import dev.edgewise.assess.check.ModelCheck;
import dev.edgewise.assess.check.SharedNoise;
import dev.edgewise.assess.check.TargetModels;
import dev.edgewise.data.Network;
import dev.edgewise.data.Variables;
import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.prepare.path.PreparedProblem;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.SparseFit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the data of one point say about its model, whichever method is asked. */
final class PointResiduals {
  /** The forecast time that Gram ranks may take, unless all were asked for. */
  private static final double RANK_SECONDS = 1.5;

  /** The most weights times transitions for which a sparse fit is made only to check the model. */
  private static final double LARGEST_REFERENCE = 2e8;

  final TargetModels models;

  /**
   * The first column of each node. A node's own variables share their noise as a rule, so only it
   * is looked at.
   */
  final int[] columns;

  /** Null unless the weights are those of a regression. */
  final @Nullable GramRank ranks;

  /** A sparse fit that knows no bounds, where the data determine one. */
  final @Nullable SparseFit reference;

  /** Whether some fit leaves only rounding errors, which all nodes may well share. */
  final boolean exact;

  private final Map<Integer, ModelCheck> checks = new HashMap<>();

  /** The check that stands for methods whose own residuals hold their own error too. */
  private final @Nullable ModelCheck shared;

  PointResiduals(TargetModels models, List<Fit> fits, boolean allRanks) {
    this.models = models;
    PreparedProblem prepared = fits.get(0).prepared();
    Problem problem = prepared.problem();
    Variables variables = prepared.variables();
    columns =
        variables == null
            ? models.nodes()
            : IntStream.range(0, variables.nodes()).map(variables::first).toArray();
    Design design = models.design();
    ranks =
        design == null
            ? null
            : GramRank.of(design, allRanks ? Double.POSITIVE_INFINITY : RANK_SECONDS);
    reference =
        design == null || shortfall() > 0
            ? null
            : prepared.pilot() != null
                    || (double) problem.dimensions().entries() * design.length() > LARGEST_REFERENCE
                ? prepared.pilot()
                : SparseFit.search(design, Network.empty(problem.rows(), problem.columns()));
    for (Fit fit : fits) {

      Network network = prepared.inward(models.checked(fit.estimate(), fit.mean()));
      Network expanded = variables == null ? network : variables.expanded(network::get);
      boolean thorough = fit.group().kind().posterior();
      checks.put(fit.group().id(), ModelCheck.of(models, expanded, columns, thorough));
    }
    exact = checks.values().stream().anyMatch(check -> check.explained() > 1 - 1e-9);
    Optional<Fit> sampled = fits.stream().filter(fit -> fit.group().kind().sparse()).findFirst();
    if (sampled.isPresent() || reference == null || reference.crowded()) {
      shared = sampled.map(this::own).orElse(null);
    } else {
      Network sparse = problem.directed() ? reference.network() : reference.network().symmetrised();
      shared = ModelCheck.of(models, sparse, columns, true);
    }
  }

  ModelCheck own(Fit fit) {
    return Objects.requireNonNull(checks.get(fit.group().id()));
  }

  /** The thorough check on a fit's behalf, if there is one. */
  @Nullable ModelCheck standingFor(Fit fit) {
    return fit.group().kind().posterior() ? own(fit) : shared;
  }

  SharedNoise sharedNoise(Fit fit) {
    return Objects.requireNonNullElse(standingFor(fit), own(fit)).shared();
  }

  /**
   * Whether the fit without bounds needs negative weights, and leaves less noise than some other.
   * With few data it may just have gone astray.
   */
  boolean betterWithNegatives(double noise) {
    return reference != null
        && reference.surelyNegative()
        && ModelCheck.of(models, reference.network(), columns, false).noise() < noise;
  }

  /** The most weights of one node that the data leave open. */
  int shortfall() {
    return ranks == null ? 0 : ranks.shortfall();
  }

  void score(Fit fit, Scorecard card) {
    ModelCheck check = own(fit);
    if (ranks != null) {
      card.put(Metric.CONVEXITY, ranks.convexity());
      card.put(Metric.RANKED_NODES, ranks.ranks().length);
    }
    card.put(Metric.RESIDUAL_SD, models.stepError(check.noise()));
    card.put(Metric.HELD_OUT_SD, check.heldOutNoise());
    card.put(Metric.OWN_PAST_SD, check.ownPastNoise());
    card.put(Metric.EXPLAINED, check.explained());
    card.put(Metric.RESIDUAL_AUTOCORRELATION, check.autocorrelation());
    card.put(Metric.SHARED_NOISE, exact ? Double.NaN : sharedNoise(fit).leadingShare());
  }
}
