package dev.edgewise.data.transition;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import java.io.Serializable;
import java.util.List;

/**
 * The fitted rates of the nodes' own terms.
 *
 * @param coefficients by segment of the timeline, by degree, and then in the order of a drive
 * @param effects by covariate and node, on the first rate
 */
public record NodeRates(
    Timeline timeline, double[][][] coefficients, List<double[]> covariates, double[][] effects)
    implements Serializable {
  /** The same at all times. */
  public static NodeRates constant(Timeline timeline, double[] drive) {
    return new NodeRates(timeline, new double[][][] {{drive}}, List.of(), new double[0][]);
  }

  public boolean constant() {
    return coefficients.length == 1 && coefficients[0].length == 1 && covariates.isEmpty();
  }

  /** The drive during a transition. It may be a shared array. */
  public double[] at(int transition) {
    double[][] own = coefficients[timeline.segment(transition, coefficients.length)];
    double[] drive = own.length == 1 && covariates.isEmpty() ? own[0] : own[0].clone();
    for (int c = 0; c < effects.length; c++) {
      for (int i = 0; i < effects[c].length; i++) {
        drive[i] += effects[c][i] * covariates.get(c)[transition];
      }
    }
    for (int degree = 1; degree < own.length; degree++) {
      double basis = Baseline.polynomial(degree, timeline.position(transition));
      for (int k = 0; k < drive.length; k++) {
        drive[k] += basis * own[degree][k];
      }
    }
    return drive;
  }

  /** The same without the covariates. */
  public double[] lasting(int transition) {
    return new NodeRates(timeline, coefficients, List.of(), new double[0][]).at(transition).clone();
  }

  /** The drive, averaged over time. */
  public double[] mean() {
    double[] mean = new double[coefficients[0][0].length];
    for (int trial = 0; trial < coefficients.length; trial++) {
      double share = timeline.share(trial, coefficients.length);
      SeriesKernels.create().add(mean, share, coefficients[trial][0]);
    }
    for (int c = 0; c < effects.length; c++) {
      double level = Dataset.mean(covariates.get(c));
      for (int i = 0; i < effects[c].length; i++) {
        mean[i] += effects[c][i] * level;
      }
    }
    return mean;
  }

  /** The series that the timeline numbers, with these rates as their drives. */
  public List<Series> driving(List<Series> all) {
    return Indices.list(all.size(), s -> all.get(s).withDrives(drives(s, all.get(s).length())));
  }

  private double[][] drives(int series, int rows) {
    int last = timeline.seriesStart(series + 1) - 1;
    return Dense.rows(rows, t -> at(Math.min(timeline.seriesStart(series) + t, last)));
  }
}
