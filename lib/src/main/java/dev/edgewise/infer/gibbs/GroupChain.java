package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.prior.EdgePrior;
import dev.edgewise.model.FeatureGroups;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.auto.BayesFactors;
import dev.edgewise.targets.auto.FeatureTable;
import dev.edgewise.targets.auto.GroupSelection;
import dev.edgewise.targets.terms.DriverPaths;
import dev.edgewise.targets.terms.Shortlist;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A Gibbs sampler over which sources act on each target, for a model with {@link FeatureGroups}. In
 * a block of a large network the prior is pooled from the survey, which also stands in for the
 * edges of other blocks, and for the other end of an undirected edge.
 */
final class GroupChain extends Kernel implements DrivenKernel.Regression {
  private static final int POOLING_STEPS = 30;
  private static final int SWEEPS_PER_RESET = 8;

  /** The draws that are kept of the effect at an edge's other end. */
  private static final int FAR_DRAWS = 16;

  /**
   * Above this many nodes, an absent edge that a quick fit finds unlikely is looked at only now and
   * then.
   */
  private static final int ALWAYS_VISITED = 30;

  private static final double LEAST_RATE = 0.06;

  /** An edge is visited in every sweep from these odds on. */
  private static final double NOTABLE_ODDS = 0.1;

  /** By target and candidate: the share of the sweeps that visit it even while it is absent. */
  private final double[][] rates;

  private final long seed;
  private final int first;
  private final FeatureTable table;
  private final List<GroupSelection> targets;
  private final EdgePrior prior;

  /** The share of each kind among the edges, which is learnt across the network. */
  private final double[] shares = new double[GroupSelection.KINDS];

  private final EdgeEffects effects;
  private final boolean pooled;
  private Network last;

  /**
   * By target and candidate: the log odds and the evidence that the other end adds, and then its
   * draws.
   */
  private final double[][][] far;

  GroupChain(ChainSetup setup) {
    super(setup, SWEEPS_PER_RESET);
    Survey survey = setup.survey();
    int[] block = setup.targets();
    first = block[0];
    last = Network.empty(problem.rows(), problem.columns());
    pooled = survey != null;
    seed = pooled ? setup.blockSeed() : setup.chain().seed();
    table = FeatureTable.of(problem);
    prior = EdgePrior.withHubs(problem);
    Arrays.fill(shares, 1.0 / shares.length);
    if (survey == null) {
      targets = Arrays.stream(block).mapToObj(i -> new GroupSelection(table, i)).toList();
    } else {
      int[] ofKind = new int[GroupSelection.KINDS];
      Arrays.stream(survey.fit().sources()).forEach(source -> prior.count(source, 1));
      Arrays.stream(survey.fit().weights()).forEach(kind -> ofKind[(int) kind - 1]++);
      RandomStream random = new RandomStream(0, "pooling");
      IntStream.range(0, POOLING_STEPS).forEach(step -> updatePrior(ofKind, random));
      Network candidates = survey.candidates(problem);
      targets =
          Arrays.stream(block).mapToObj(i -> surveyed(survey, i, candidates.sources(i))).toList();
    }
    effects = new EdgeEffects(table, targets, first);
    far =
        ReverseEvidence.ask(
            problem,
            block,
            targets.stream().map(GroupSelection::sources).toArray(int[][]::new),
            (node, asked) ->
                survey == null ? new double[0][] : reverseEvidence(survey, node, asked));
    rates = Dense.rows(block.length, i -> Dense.vector(far[i].length, place -> rate(i, place)));
  }

  private double rate(int target, int place) {
    if (pooled || problem.rows() <= ALWAYS_VISITED) {
      return 1;
    }
    int source = targets.get(target).sources()[place];
    double evidence =
        effects.quickEvidence(target, place)
            + known.get(target, source)
            + (problem.directed() ? 0 : effects.quickEvidence(source, place(source, target)));
    return Math.max(LEAST_RATE, Math.min(1, Math.exp(evidence) * prior.density() / NOTABLE_ODDS));
  }

  /** Where a node is among the candidates of one of the block's targets. */
  private int place(int target, int node) {
    return Arrays.binarySearch(targets.get(target).sources(), node);
  }

  /** A target with the kinds that the survey gave its sources. */
  private GroupSelection surveyed(Survey survey, int target, int[] sources) {
    GroupSelection selection = new GroupSelection(table, target, sources);
    IntStream.range(0, sources.length)
        .forEach(place -> selection.set(place, (int) survey.fit().get(target, sources[place]) - 1));
    return selection;
  }

  private double[][] reverseEvidence(Survey survey, int node, int[] asked) {
    GroupSelection selection =
        surveyed(survey, node, Shortlist.union(survey.fit().sources(node), asked));
    RandomStream random = new RandomStream(seed, "far end", node);
    double[][] said = new double[asked.length][2 + FAR_DRAWS];
    for (int n = 0; n < asked.length; n++) {
      int place = Arrays.binarySearch(selection.sources(), asked[n]);
      int kind = selection.kind(place);
      BayesFactors factors = selection.factors(place);
      said[n][0] = factors.evidence(shares);
      said[n][1] = factors.evidence();
      selection.set(place, factors.drawKind(shares, random));
      int sign = selection.sign(place);
      for (int k = 2; k < said[n].length; k++) {
        said[n][k] = sign * effects.size(asked[n], selection.coefficients(random), place);
      }
      selection.set(place, kind);
    }
    return said;
  }

  @Override
  void sweep(long step) {
    if (resumable(step - 1)) {
      targets.forEach(GroupSelection::forget);
    }
    RandomStream random = new RandomStream(seed, "groups", step);
    for (int i = 0; i < targets.size(); i++) {
      int[] sources = targets.get(i).sources();
      for (int place : random.permutation(sources.length)) {
        int j = sources[place];
        double rate = step == 1 || step == warmup + 1 ? 1 : rates[i][place];
        boolean due = rate == 1 || random.uniform() < rate;
        if (!due && targets.get(i).kind(place) == GroupSelection.ABSENT) {
          continue;
        }
        boolean counted = due && step > warmup;
        if (problem.directed() || pooled) {
          visit(new int[] {i}, new int[] {place}, rate, counted, random);
        } else if (j < i) {
          visit(new int[] {i, j}, new int[] {place, place(j, i)}, rate, counted, random);
        }
      }
      targets.get(i).rest();
    }
    if (!pooled) {
      int[] ofKind = new int[GroupSelection.KINDS];
      targets.forEach(
          target ->
              Arrays.stream(target.presentPlaces()).forEach(place -> ofKind[target.kind(place)]++));
      updatePrior(ofKind, random);
    }
  }

  /** Given how many edges are of each kind. */
  private void updatePrior(int[] ofKind, RandomStream random) {
    double[] draws = Arrays.stream(ofKind).mapToDouble(count -> random.gamma(1 + count)).toArray();
    double total = Arrays.stream(draws).sum();
    Arrays.setAll(shares, kind -> draws[kind] / total);
    double edges = Arrays.stream(ofKind).sum() / (problem.directed() ? 1.0 : 2.0);
    prior.update(edges, (double) problem.pairs(), random);
  }

  /**
   * Draws one edge, which acts on one target or, undirected, on both its ends. An edge that is
   * visited at some rate while it is absent, and always while it is present, keeps its law if its
   * odds are divided by that rate.
   */
  private void visit(int[] ends, int[] places, double rate, boolean counted, RandomStream random) {
    BayesFactors[] factors = new BayesFactors[ends.length];
    double odds = far[ends[0]][places[0]][0];
    double evidence = far[ends[0]][places[0]][1];
    boolean room = true;
    for (int n = 0; n < ends.length; n++) {
      GroupSelection target = targets.get(ends[n]);
      set(target, places[n], GroupSelection.ABSENT);
      factors[n] = target.factors(places[n]);
      evidence += factors[n].evidence();
      odds += factors[n].evidence(shares);
      room &= !target.full();
    }
    int source = targets.get(ends[0]).sources()[places[0]];
    odds += prior.logOdds(source) + known.get(first + ends[0], source);
    boolean present = room && random.uniform() * (1 + rate * Math.exp(-odds)) < 1;
    for (int n = 0; n < ends.length; n++) {
      if (counted) {
        effects.visited(ends[n], places[n], odds, evidence);
      }
      if (present) {
        set(targets.get(ends[n]), places[n], factors[n].drawKind(shares, random));
      }
    }
  }

  private void set(GroupSelection target, int place, int kind) {
    boolean was = target.kind(place) != GroupSelection.ABSENT;
    prior.count(target.sources()[place], Boolean.compare(kind != GroupSelection.ABSENT, was));
    target.set(place, kind);
  }

  @Override
  double loss() {
    return targets.stream().mapToDouble(GroupSelection::squares).sum();
  }

  @Override
  Map<String, Double> statistics() {
    return Map.of("density", prior.density());
  }

  /** The two directions of an undirected edge may differ in sign. It is negative if both are. */
  @Override
  Network draw(RandomStream random, Parameter.Builder rest) {
    Network forth = effects.draw(random, rest);
    last = forth;
    if (problem.directed()) {
      return forth;
    }
    Network.Builder both = new Network.Builder(problem.rows(), problem.columns(), forth.size());
    forth.forEach(
        (i, j, size) -> {
          double back =
              pooled
                  ? far[i - first][place(i - first, j)][2 + random.below(FAR_DRAWS)]
                  : forth.get(j, i);
          both.add(
              i, j, Math.copySign((Math.abs(size) + Math.abs(back)) / 2, Math.max(size, back)));
        });
    return both.build();
  }

  @Override
  void finish(SampleSink sink, long sweeps, long draws) throws IOException {
    effects.emit(sink, draws);
    for (int n = 0; pooled && n < targets.size(); n++) {
      emitCandidates(sink, first + n, targets.get(n).sources());
    }
  }

  @Override
  void exchange(Checkpoint state) throws IOException {
    prior.exchange(state);
    state.exchange(shares);
    for (GroupSelection target : targets) {
      for (int place = 0; place < target.sources().length; place++) {
        set(target, place, state.exchange(target.kind(place)));
      }
    }
    state.exchange(effects.state());
  }

  @Override
  public List<DriverPaths.Target> driven(RandomStream random) {
    return Arrays.stream(problem.responding())
        .mapToObj(i -> targets.get(i).driven(problem.surroundings().drivers().length, random))
        .toList();
  }

  @Override
  public void drive(double[][] drivers) {
    targets.forEach(target -> target.drive(drivers));
  }

  @Override
  double[] watched() {
    return last.dense();
  }
}
