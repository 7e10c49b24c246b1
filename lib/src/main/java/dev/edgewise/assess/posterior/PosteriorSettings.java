package dev.edgewise.assess.posterior;

import dev.edgewise.infer.SampleKind;
import java.io.Serializable;

/**
 * How samples become a posterior.
 *
 * @param joint whether to take the paper's marginal, in which each visited cell of the joint
 *     histogram of weight and likelihood counts once
 * @param smoothing the deviation of the Gaussian kernel, in bins
 */
public record PosteriorSettings(Weighting weighting, boolean joint, int bins, double smoothing)
    implements Serializable {
  public static PosteriorSettings standard() {
    return new PosteriorSettings(Weighting.PAPER, false, 100, 2);
  }

  /** Only an optimiser's path is weighted by its loss. */
  public PosteriorSettings forKind(SampleKind kind) {
    return kind == SampleKind.OPTIMISER_PATH
        ? this
        : new PosteriorSettings(Weighting.EQUAL, false, bins, smoothing);
  }
}
