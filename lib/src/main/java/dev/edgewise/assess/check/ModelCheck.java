package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import java.util.List;
import java.util.Map;

/**
 * Whether a fitted network leaves only the independent noise that the likelihood assumes.
 *
 * @param noise the root mean square of the residuals
 * @param explained the share of the deviance without edges that the network explains
 * @param autocorrelation of consecutive residuals within a series; NaN if there are none
 * @param heldOutNoise as {@code noise}, on the last fifth of the data after refitting the same
 *     edges to the rest; NaN with too little data
 * @param ownPastNoise the same from each node's own past alone
 * @param tested whether each symptom that was looked for was found
 * @param suspects the nodes that show a symptom, where it is one of single nodes
 * @param unsteady likewise the edges, the clearest first
 */
public record ModelCheck(
    double noise,
    double explained,
    double autocorrelation,
    double heldOutNoise,
    double ownPastNoise,
    SharedNoise shared,
    Map<Symptom, Boolean> tested,
    Map<Symptom, List<Integer>> suspects,
    Map<Symptom, List<UnsteadyEdge>> unsteady) {
  /** Unless it is {@code thorough}, no symptom is looked for. */
  public static ModelCheck of(TargetModels models, Network network, int[] nodes, boolean thorough) {
    return new SymptomSearch(models, network, nodes).run(thorough);
  }
}
