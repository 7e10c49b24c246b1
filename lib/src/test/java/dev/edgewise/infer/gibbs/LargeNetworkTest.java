package dev.edgewise.infer.gibbs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.Problems;
import dev.edgewise.RecordedChain;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.simulate.Solver;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The sampler on networks that are surveyed and cut into blocks. */
class LargeNetworkTest {
  private static final int NODES = 520;
  private static final CalibratedMethod METHOD =
      new CalibratedMethod(new DrawSchedule(10, 100, 1), Hyperprior.vague());

  private static Problem problem(boolean directed) {
    return Problems.simulated(
        Solver.euler(new Kuramoto()),
        Problems.network(NODES, 5, directed, 1),
        directed,
        Problems.recipe(250, 1, 0.02, 1e-3),
        1);
  }

  private static Survey survey(Problem problem) {
    return METHOD
        .surveyor(problem.dimensions())
        .survey(problem, new TargetBlock(0, problem.rows()));
  }

  private static RecordedChain block(Problem problem, Survey survey, int block, int blocks) {
    return new RecordedChain()
        .run(METHOD, problem, new Chain(1, block, blocks, 1, "cpu", null, null, survey));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void itIsAsAccurateAsItsDataAllowAndItsIntervalsCover(boolean directed) {
    Problem problem = problem(directed);
    EdgeTable edges = RecordedChain.posterior(METHOD, problem, 1, 1);
    // A weight's deviation is σ/(dt·√(L/2)) from each end that sees it, and the mean weight is a
    // half.
    double expected = Math.sqrt(2 / Math.PI) * 1e-3 / 0.02 / Math.sqrt(directed ? 125 : 250) / 0.5;
    assertThat(RecordedChain.relativeError(edges, problem))
        .isBetween(0.9 * expected, 1.25 * expected);
    assertThat(RecordedChain.coverage(edges, problem)).isBetween(0.84, 0.93);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theDrawsDoNotDependOnHowTheTargetsAreCut(boolean directed) {
    Problem problem = problem(directed);
    Survey survey = survey(problem);
    Network joined =
        IntStream.range(0, 3)
            .mapToObj(block -> block(problem, survey, block, 3).last())
            .reduce((one, other) -> one.combined(other, Double::sum))
            .orElseThrow();
    assertThat(joined.distance(block(problem, survey, 0, 1).last())).isLessThan(1e-6);
  }

  @Test
  void anEdgeThatTheSurveyMissedGetsIn() {
    Problem problem = problem(true);
    Survey whole = survey(problem);
    Network truth = problem.data().network(Dataset.Role.TRUTH);
    int missed =
        Arrays.stream(truth.sources(7))
            .filter(j -> truth.get(7, j) > 0.2)
            .findFirst()
            .orElseThrow();
    Network.Entries kept = (i, j) -> i == 7 && j == missed ? 0 : 1;
    Survey lacking =
        new Survey(
            whole.fit().times(kept),
            whole.candidates().times(kept),
            whole.squares(),
            whole.freedom());
    assertThat(block(problem, lacking, 0, 20).last().get(7, missed))
        .isCloseTo(truth.get(7, missed), within(0.03));
  }

  @Test
  void aSurveyIsReadBackFromItsBlocks() throws IOException {
    Problem problem = problem(true);
    Survey.Reader reader = new Survey.Reader(problem.dimensions());
    for (TargetBlock block : List.of(new TargetBlock(0, 100), new TargetBlock(100, NODES))) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      METHOD
          .surveyor(problem.dimensions())
          .survey(problem, block)
          .writeTo(new DataOutputStream(bytes));
      reader.read(new DataInputStream(new ByteArrayInputStream(bytes.toByteArray())), block);
    }
    assertThat(reader.whole()).usingRecursiveComparison().isEqualTo(survey(problem));
  }
}
