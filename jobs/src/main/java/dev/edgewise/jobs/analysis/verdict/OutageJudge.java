package dev.edgewise.jobs.analysis.verdict;

import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.verdict.Judgement.Finding;
import java.util.List;

/**
 * Judges a search for failed lines. It asks nothing of ranks or residuals, since it knows the grid
 * and allows for measurement noise itself.
 *
 * @param others judges the methods that infer the grid's weights beside it
 */
public record OutageJudge(List<LineVerdicts.Row> lines, Judge others) implements Judge {
  @Override
  public Claims claims(Fit fit, StudySummary study) {
    return others.claims(fit, study);
  }

  @Override
  public Judgement judge(Fit fit, Claims claims, Scorecard card, List<String> assumptions) {
    LineVerdicts.score(fit, lines, card);
    if (!LineVerdicts.judges(fit)) {
      return others.judge(fit, claims, card, assumptions);
    }
    int bus = LineVerdicts.unexplainedBus(fit);
    Finding explained =
        Finding.of(
            "poor_fit",
            true,
            () -> bus >= 0,
            () ->
                Finding.words(
                    "the verdict cannot be trusted: no set of failed lines explains the recording,"
                        + " least of all at bus %s. Check the units of the weights and powers,"
                        + " --kappa, --alpha, --beta and the bus names. If the weights are only"
                        + " roughly known, raise Outages.weight_tolerance",
                    fit.problem().data().targets().get(bus).name()));
    Verdict verdict = explained.failed() ? Verdict.RANKING_ONLY : Verdict.TRUSTED;
    claims.settle(verdict);
    return new Judgement(
        verdict,
        explained.failed() ? List.of(explained.sentence()) : LineVerdicts.account(fit, lines),
        assumptions,
        List.of(explained),
        "");
  }
}
