package dev.edgewise.targets.auto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.Problems;
import dev.edgewise.RandomStream;
import dev.edgewise.RecordedChain;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.EdgeParameters;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.gibbs.CalibratedMethod;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.prepare.path.PathOptions;
import dev.edgewise.prepare.path.PreparedProblem;
import dev.edgewise.simulate.Solver;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GroupSelectionTest {
  private static final double[] SCALES = {0.15, 0.5, 2};

  /** Node 0 follows node 1 clearly, and the square of node 2 faintly. */
  private static Problem problem(int rows) {
    RandomStream random = new RandomStream(3, "groups");
    double[][] states = new double[rows][3];
    for (int t = 1; t < rows; t++) {
      double[] last = states[t - 1];
      states[t] =
          new double[] {
            0.25 * last[1] + 0.2 * last[2] * last[2] + random.gaussian(),
            random.gaussian(),
            random.gaussian()
          };
    }
    Dataset data =
        Dataset.of(
            Node.numbered("n", 3),
            List.of(
                new Series("", IntStream.range(0, rows).asDoubleStream().toArray(), states, null)));
    return PreparedProblem.of(
            new Problem(Solver.euler(Problems.model("auto")), data, true, 1),
            PathOptions.automatic(PathOptions.Bound.FROM_DATA))
        .problem();
  }

  /**
   * The log density of the response under its dense covariance I + G·Λ·Gᵀ, with the noise
   * integrated out.
   */
  private static double logEvidence(FeatureTable table, int... kinds) {
    TargetRegression regression = new TargetRegression(table, 0);
    DMatrixRMaj covariance = CommonOps_DDRM.identity(table.length());
    for (int place = 0; place < kinds.length; place++) {
      for (int k = 0; kinds[place] >= 0 && k < table.shapes()[kinds[place] % 3]; k++) {
        DMatrixRMaj column = DMatrixRMaj.wrap(table.length(), 1, regression.column(place + 1, k));
        CommonOps_DDRM.multAddTransB(
            Math.pow(SCALES[kinds[place] / 3], 2), column, column, covariance);
      }
    }
    DMatrixRMaj response = DMatrixRMaj.wrap(table.length(), 1, regression.response());
    DMatrixRMaj solved = new DMatrixRMaj(table.length(), 1);
    CommonOps_DDRM.solve(covariance, response, solved);
    return -Math.log(CommonOps_DDRM.det(covariance)) / 2
        - regression.freedom() / 2.0 * Math.log(CommonOps_DDRM.dot(response, solved));
  }

  @ParameterizedTest
  @ValueSource(ints = {GroupSelection.ABSENT, 0, 5, 7})
  void theBayesFactorsAreThoseOfTheDenseGaussian(int other) {
    FeatureTable table = FeatureTable.of(problem(60));
    GroupSelection selection = new GroupSelection(table, 0);
    selection.set(0, other);
    double[] expected =
        IntStream.range(0, GroupSelection.KINDS)
            .mapToDouble(kind -> logEvidence(table, other, kind) - logEvidence(table, other, -1))
            .toArray();
    BayesFactors factors = selection.factors(1);
    assertThat(
            Arrays.stream(factors.ratios())
                .map(ratio -> factors.largest() + Math.log(ratio))
                .toArray())
        .containsExactly(expected, within(1e-8));
    double alone = new GroupSelection(table, 0).factors(1).evidence();
    assertThat(selection.surrogateEvidence(1, 0))
        .isCloseTo(Math.max(alone, factors.evidence()), within(1e-8));
  }

  @Test
  void theSamplerAgreesWithEnumeration() {
    // With one allowed edge its prior odds are even, and its kinds equally likely.
    Problem all = problem(100);
    Problem problem =
        new Problem(
            all.solver(),
            all.data()
                .with(Dataset.Role.ALLOWED, Network.of(3, 3, (i, j) -> i == 0 && j == 1 ? 1 : 0)),
            true,
            1,
            all.linearised());
    FeatureTable table = FeatureTable.of(problem);
    double factor =
        IntStream.range(0, GroupSelection.KINDS)
            .mapToDouble(kind -> Math.exp(logEvidence(table, kind) - logEvidence(table)))
            .average()
            .orElseThrow();
    assertThat(factor).isBetween(0.1, 9.0);
    RecordedChain chain =
        RecordedChain.of(
            new CalibratedMethod(new DrawSchedule(100, 20_000, 1), Hyperprior.vague()), problem, 0);
    assertThat(
            chain.samples.stream()
                .mapToInt(sample -> sample.network().size())
                .average()
                .orElseThrow())
        .isCloseTo(factor / (1 + factor), within(0.025));
    assertThat(chain.statistics.get(EdgeParameters.PROBABILITY + " 0 -1")[0])
        .isCloseTo(factor / (1 + factor), within(0.025));
  }

  @Test
  void aChainResumedFromACheckpointEndsAsAnUnbrokenOneDoes() {
    Problem problem = problem(200);
    Method method = new CalibratedMethod(new DrawSchedule(20, 60, 1), Hyperprior.vague());
    RecordedChain whole = new RecordedChain();
    whole.checkpointAt = 48;
    whole.run(method, problem, Chain.seeded(1));
    RecordedChain resumed = whole.resumed(method, problem);
    assertThat(resumed.samples).usingRecursiveComparison().isEqualTo(whole.samples.subList(28, 60));
    assertThat(resumed.statistics).usingRecursiveComparison().isEqualTo(whole.statistics);
  }
}
