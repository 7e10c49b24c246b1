package dev.edgewise.jobs.result;

import dev.edgewise.check.GramRank;
import dev.edgewise.check.ModelCheck;
import dev.edgewise.check.SharedNoise;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.method.SampleKind;
import dev.edgewise.path.WorkingProblem;
import dev.edgewise.regression.Design;
import dev.edgewise.regression.SparseFit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the data of one point say about a model with terms, whichever method is asked. */
final class TermsEvidence implements PointEvidence {
  /** The forecast time that Gram ranks may take, unless all were asked for. */
  private static final double RANK_SECONDS = 1.5;

  /** The most weights times transitions for which a sparse fit is made only to check the model. */
  private static final double LARGEST_REFERENCE = 2e8;

  private final WorkingProblem working;
  private final Problem problem;
  private final Design design;
  private final GramRank ranks;
  private final @Nullable SparseFit reference;
  private final List<Doubt> readings;
  private final Map<Integer, ModelCheck> checks = new HashMap<>();

  /** The check that stands for methods whose own residuals hold their own error too. */
  private final @Nullable ModelCheck shared;

  private final @Nullable SharedNoise noise;

  TermsEvidence(List<Fit> fits, boolean allRanks) {
    working = fits.get(0).working();
    problem = working.problem();
    design = new Design(problem);
    ranks = GramRank.of(design, allRanks ? Double.POSITIVE_INFINITY : RANK_SECONDS);
    readings = ModelDoubts.ofReadings(working.given());
    fits.forEach(
        fit ->
            checks.put(
                fit.group().id(),
                ModelCheck.of(
                    design, working.inward(fit.estimate()), fit.group().kind().markovChain())));
    reference =
        working.pilot() != null
                || (double) problem.dimensions().entries() * design.length() > LARGEST_REFERENCE
            ? working.pilot()
            : SparseFit.search(design, Network.empty(problem.rows(), problem.columns()));
    ModelCheck sampled =
        fits.stream()
            .filter(fit -> fit.group().kind() == SampleKind.SPARSE_DRAWS)
            .findFirst()
            .map(fit -> checks.get(fit.group().id()))
            .orElse(null);
    shared =
        sampled != null || reference == null || reference.crowded() || ranks.shortfall() > 0
            ? sampled
            : ModelCheck.of(
                design,
                problem.directed() ? reference.network() : reference.network().symmetrised(),
                true);
    Network best =
        fits.stream()
            .filter(fit -> fit.group().kind().markovChain())
            .reduce((first, last) -> last)
            .map(fit -> working.inward(fit.estimate()))
            .orElse(reference == null ? null : reference.network());
    // Without noise the residuals are rounding errors, which all nodes may well share.
    noise =
        best == null || checks.values().stream().anyMatch(check -> check.explained() > 1 - 1e-9)
            ? null
            : SharedNoise.of(design.residuals(best));
  }

  private ModelCheck own(Fit fit) {
    return Objects.requireNonNull(checks.get(fit.group().id()));
  }

  @Override
  public List<Doubt> examine(Fit fit, Claims claims, Scorecard card) {
    ModelCheck check = own(fit);
    card.put(Metric.CONVEXITY, ranks.convexity());
    card.put(Metric.RANKED_NODES, ranks.ranks().length);
    card.put(Metric.RESIDUAL_SD, check.noise());
    card.put(Metric.HELD_OUT_SD, check.heldOutNoise());
    card.put(Metric.EXPLAINED, check.explained());
    card.put(Metric.RESIDUAL_AUTOCORRELATION, check.autocorrelation());
    if (noise != null) {
      card.put(Metric.SHARED_NOISE, noise.leadingShare());
    }
    return doubts(fit);
  }

  @Override
  public @Nullable Doubt shortfall() {
    return ranks.shortfall() == 0
        ? null
        : Doubt.of(
            "underdetermined",
            "the data alone cannot determine the network: some node has %d fewer independent"
                + " observations than possible edges, so other networks fit as well. The result"
                + " rests on bounds, symmetry and sparsity. More series from different starting"
                + " states would help",
            ranks.shortfall());
  }

  @Override
  public boolean checked(Fit fit) {
    return fit.group().kind().markovChain() || shared != null;
  }

  private List<Doubt> doubts(Fit fit) {
    ModelCheck check = fit.group().kind().markovChain() ? own(fit) : shared;
    return Stream.of(
            readings,
            noise == null ? List.<Doubt>of() : ModelDoubts.ofDriver(noise),
            ModelDoubts.ofShare(problem, fit.estimate(), own(fit)),
            check == null
                ? List.<Doubt>of()
                : ModelDoubts.ofResiduals(problem, check, ranks.shortfall() > 0 ? null : reference))
        .flatMap(List::stream)
        .toList();
  }

  @Override
  public boolean empty() {
    return reference != null && ranks.shortfall() == 0 && !reference.standsOut();
  }
}
