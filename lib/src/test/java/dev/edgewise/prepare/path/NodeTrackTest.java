package dev.edgewise.prepare.path;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.RandomStream;
import dev.edgewise.data.transition.RowFilter;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.simulate.Solver;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The recursions against one dense Gaussian over all rows. */
class NodeTrackTest {
  private static final int ROWS = 9;
  private static final double PROCESS = 0.7;
  private static final double MEASUREMENT = 0.3;
  private static final int[] SEEN = {0, 1, 2, 4, 5, 7, 8};

  private final RandomStream random = new RandomStream(0, "track");

  /** Row 3 is missing, and row 6 is marked as an outlier. */
  private NodeTrack track(int order) {
    BitSet outliers = new BitSet();
    outliers.set(6);
    NodeNoise noise = new NodeNoise(PROCESS, MEASUREMENT, outliers, new BitSet());
    NodeTrack track =
        new NodeTrack(order, ROWS, BitSet.valueOf(new long[] {1}), new BitSet(), 1, noise);
    LocalFlow flow = new LocalFlow(new Solver(new Kuramoto(order - 1, 1, 1), Solver.Scheme.RK4, 1));
    for (int row = 0; row < ROWS; row++) {
      flow.extend(
          track, row, new double[2], 0, 0, random.uniform(-1, 0.2), random.uniform(0.5, 1.5));
      track.error[row] = row == 3 ? Double.NaN : random.gaussian();
      track.inherited[2 * row] = random.uniform();
    }
    track.refilter(noise);
    return track;
  }

  private static DMatrixRMaj flow(NodeTrack track, int row) {
    return DMatrixRMaj.wrap(2, 2, Arrays.copyOfRange(track.flow, 4 * row, 4 * row + 4));
  }

  /** The covariance of the positions at all rows. */
  private static DMatrixRMaj positions(NodeTrack track) {
    DMatrixRMaj all = new DMatrixRMaj(ROWS, ROWS);
    DMatrixRMaj now = CommonOps_DDRM.diag(track.vague(), track.order == 2 ? track.vague() : 0);
    for (int row = 0; row < ROWS; row++) {
      if (row > 0) {
        now =
            CommonOps_DDRM.multTransB(
                CommonOps_DDRM.mult(flow(track, row), now, null), flow(track, row), null);
        double[] q = Arrays.copyOfRange(track.shape, 3 * row, 3 * row + 3);
        CommonOps_DDRM.addEquals(
            now, PROCESS, DMatrixRMaj.wrap(2, 2, new double[] {q[0], q[1], q[1], q[2]}));
        now.add(0, 0, Math.pow(track.inherited[2 * row], 2));
      }
      DMatrixRMaj across = now;
      for (int later = row; later < ROWS; later++) {
        across = later == row ? now : CommonOps_DDRM.mult(flow(track, later), across, null);
        all.set(later, row, across.get(0, 0));
        all.set(row, later, across.get(0, 0));
      }
    }
    return all;
  }

  private static DMatrixRMaj readings(NodeTrack track, int[] rows) {
    DMatrixRMaj covariance =
        CommonOps_DDRM.extract(positions(track), rows, rows.length, rows, rows.length, null);
    IntStream.range(0, rows.length).forEach(n -> covariance.add(n, n, MEASUREMENT));
    return covariance;
  }

  private static double[] solved(DMatrixRMaj matrix, double[] vector) {
    DMatrixRMaj solution = new DMatrixRMaj(vector.length, 1);
    CommonOps_DDRM.solve(matrix, DMatrixRMaj.wrap(vector.length, 1, vector), solution);
    return solution.data;
  }

  private static double dot(double[] x, double[] y) {
    return SeriesKernels.create().dot(x, y);
  }

  private static double logDensity(NodeTrack track, int[] rows) {
    double[] values = Arrays.stream(rows).mapToDouble(row -> track.error[row]).toArray();
    return -(Math.log(CommonOps_DDRM.det(readings(track, rows)))
            + dot(values, solved(readings(track, rows), values)))
        / 2;
  }

  /** The mean and variance of the position at a row, given some readings. */
  private static double[] conditional(NodeTrack track, int row, int[] given) {
    double[] across =
        Arrays.stream(given).mapToDouble(other -> positions(track).get(row, other)).toArray();
    double[] weights = solved(readings(track, given), across);
    return new double[] {
      dot(weights, Arrays.stream(given).mapToDouble(other -> track.error[other]).toArray()),
      positions(track).get(row, row) - dot(weights, across)
    };
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void theLikelihoodIsThatOfTheLaterReadingsGivenTheFirst(int order) {
    NodeTrack track = track(order);
    assertThat(Arrays.stream(track.logDensities()).filter(Double::isFinite).sum())
        .isCloseTo(
            logDensity(track, SEEN) - logDensity(track, Arrays.copyOf(SEEN, order)), within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void thePathIsTheConditionalMeanAndEachScoreLeavesItsReadingOut(int order) {
    NodeTrack track = track(order);
    Smoother smoother = new Smoother(track);
    assertThat(smoother.path)
        .containsExactly(
            IntStream.range(0, ROWS).mapToDouble(row -> conditional(track, row, SEEN)[0]).toArray(),
            within(1e-6));
    for (int row : new int[] {0, 2, 5, 6, 8}) {
      double[] others =
          conditional(track, row, Arrays.stream(SEEN).filter(other -> other != row).toArray());
      assertThat(smoother.outlierScores[row])
          .isCloseTo(
              (track.error[row] - others[0]) / Math.sqrt(others[1] + MEASUREMENT), within(1e-5));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void theRowFilterWhitensAForceAsTheDenseCovarianceDoes(int order) {
    NodeTrack track = track(order);
    double[] input = DoubleStream.generate(random::gaussian).limit(order * (ROWS - 1L)).toArray();
    double[] force = DoubleStream.generate(random::gaussian).limit(ROWS - 1).toArray();
    double[] moved = new double[ROWS];
    DMatrixRMaj state = new DMatrixRMaj(2, 1);
    for (int row = 1; row < ROWS; row++) {
      state = CommonOps_DDRM.mult(flow(track, row), state, null);
      for (int k = 0; k < order; k++) {
        state.add(k, 0, input[order * (row - 1) + k] * force[row - 1]);
      }
      moved[row] = state.get(0);
    }
    double[] seen = Arrays.stream(SEEN).mapToDouble(row -> moved[row]).toArray();
    RowFilter filter = track.rowFilter(IntStream.range(0, ROWS).toArray(), input, 1);
    double[] whitened = new double[ROWS - 1];
    filter.addTo(force, whitened);
    assertThat(dot(whitened, whitened))
        .isCloseTo(dot(seen, solved(readings(track, SEEN), seen)), withinPercentage(0.01));
    double[] back = new double[ROWS - 1];
    filter.transposed(whitened, back);
    assertThat(dot(back, force)).isCloseTo(dot(whitened, whitened), withinPercentage(1e-9));
  }
}
