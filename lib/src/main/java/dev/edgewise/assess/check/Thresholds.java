package dev.edgewise.assess.check;

/** Where each check draws its line. */
public final class Thresholds {
  /** Standard scores above this are not chance. */
  public static final double SIGNIFICANT = 5;

  /** The false discovery rate of the claims. */
  public static final double DISCOVERY_RATE = 0.05;

  /** The confidence from which an edge or a link is likely. */
  public static final double LIKELY = 0.8;

  /** An edge with less confidence than this is not claimed. */
  public static final double LOW_CONFIDENCE = 0.5;

  /** The share of the edges that stand out that may be so doubtful, besides one. */
  public static final double MOST_DOUBTED = 0.25;

  /** The share of the likely edges that need not stand out, besides a few. */
  public static final double MOST_MISSED = 0.5;

  public static final int FEW_MISSED = 2;

  /**
   * If chance gives more than this share of the edges that a method believes in, it is too sure.
   */
  public static final double TOO_SURE = 0.2;

  /** The autocorrelation of residuals that is allowed beyond chance. */
  static final double AUTOCORRELATION = 0.05;

  /** That of any one node, at any of so many lags. */
  static final double LONG_MEMORY = 0.06;

  static final int MEMORY_LAGS = 16;

  /** By how much the largest standard score among pairs may exceed what is usual for so many. */
  static final double PAIR_SCORE = 1.6;

  /** The factor by which held-out errors, and that by which one node's variance, may be larger. */
  static final double HELD_OUT = 1.5;

  static final double UNEQUAL = 2;

  /** The factor by which held-out errors may exceed those from each node's own past alone. */
  static final double OWN_PAST = 1.1;

  /** The standard score of a change of the weights, and its least gain for each of them. */
  static final double CHANGE = 10;

  static final double CHANGE_GAIN = 3;

  /**
   * The standard score of one edge's change at the time that suits it best, and that from which an
   * unsteady edge is named.
   */
  static final double STEP = 6;

  static final double NAMED = 3.5;

  /**
   * The factor by which the series' own estimates of a weight may scatter more than chance makes
   * them.
   */
  static final double SERIES_SCATTER = 1.5;

  /**
   * The subjects under each of two conditions from which their difference can be claimed, whatever
   * the verdict.
   */
  public static final int ENOUGH_SUBJECTS = 5;

  /** A finer integrator matters once it explains this share of the residuals' variance... */
  static final double COARSE_SHARE = 0.02;

  /** ...or moves the edges by this mean square, in deviations: 90% intervals then cover 82%. */
  static final double COARSE_SHIFT = 0.5;

  /** The share of the weights that may be lost within the bins of their causes. */
  static final double WITHIN_BINS = 0.03;

  /** The share by which the variance of counts may exceed their mean. */
  static final double BURSTS = 0.2;

  /** The correlation between all pairs that a driver must amount to, and the least for one pair. */
  static final double DRIVER = 0.2;

  public static final double PAIR = 0.25;

  /** The share of the transitions in which a target must be seen. */
  static final double LEAST_SEEN = 0.1;

  /**
   * A network must explain this share of the changes, or else so many rows' worth for each edge.
   */
  public static final double EXPLAINED = 0.05;

  public static final double EXPLAINED_ROWS = 10;

  /** With one-step errors of this many radians, no phase follows from the one before. */
  public static final double LOST = 0.8;

  /**
   * An edge is an echo if two others, each this many times as strong, lead from its source to its
   * target.
   */
  public static final double ECHO = 2;

  /** The share of echoes among the edges beyond which they are taken for an artefact. */
  public static final double MOST_ECHOES = 0.15;

  /** The share of the total weight by which an optimiser's chains may differ. */
  public static final double DISAGREEMENT = 0.1;

  /**
   * The R-hat of an edge that has not mixed. Of a large network's edges, some have it by chance.
   */
  public static final double UNMIXED = 1.1;

  public static final double UNMIXED_BY_CHANCE = 0.005;

  /**
   * The share of the edges that may be unmixed without equations, or beside hidden drivers. Those
   * are named, and not claimed.
   */
  public static final double CONTESTED = 0.01;

  /**
   * With fewer independent draws, the ends of a 90% interval rest on too few of them, and it covers
   * less than 88%.
   */
  public static final int FEWEST_DRAWS = 100;

  /** The share of the edges that may lie at the bound. */
  public static final double PILE = 0.05;

  private Thresholds() {}
}
