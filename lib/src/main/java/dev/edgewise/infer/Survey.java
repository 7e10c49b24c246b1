package dev.edgewise.infer;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;

/**
 * A first look at a large network, made by blocks of targets, which every block of every chain gets
 * whole.
 *
 * @param fit a rough estimate
 * @param candidates not zero for the pairs that are worth sampling
 * @param squares the sum of squares that the fit leaves of each target
 * @param freedom the degrees of freedom of those
 */
public record Survey(Network fit, Network candidates, double[] squares, double[] freedom) {
  /** Makes a survey. */
  public interface Maker extends Serializable {
    /**
     * The networks have all rows, of which only the block's are filled. The arrays have those
     * alone.
     */
    Survey survey(Problem problem, TargetBlock block);

    /** A forecast for one target. */
    double seconds(Dimensions dimensions);
  }

  /**
   * What a survey found of one target: its candidates in ascending order, and the fit's value for
   * each.
   */
  public record Row(
      int target, int[] candidates, IntToDoubleFunction value, double squares, double freedom) {}

  /** Of the rows of a block, in order. */
  public static Survey of(Problem problem, List<Row> rows) {
    Network.Builder fit = new Network.Builder(problem.rows(), problem.columns(), 0);
    Network.Builder candidates = new Network.Builder(problem.rows(), problem.columns(), 0);
    for (Row row : rows) {
      for (int source : row.candidates) {
        fit.add(row.target, source, row.value.applyAsDouble(source));
        candidates.add(row.target, source, 1);
      }
    }
    return new Survey(
        fit.build(),
        candidates.build(),
        rows.stream().mapToDouble(Row::squares).toArray(),
        rows.stream().mapToDouble(Row::freedom).toArray());
  }

  public void writeTo(DataOutputStream out) throws IOException {
    for (Network network : List.of(fit, candidates)) {
      out.writeInt(network.size());
      for (int i = 0; i < network.rows(); i++) {
        for (int at = network.rowStart()[i]; at < network.rowStart()[i + 1]; at++) {
          out.writeLong(Network.key(i, network.sources()[at]));
          out.writeDouble(network.weights()[at]);
        }
      }
    }
    Checkpoint.to(out).exchange(squares);
    Checkpoint.to(out).exchange(freedom);
  }

  /** Joins the blocks that {@link #writeTo} wrote, in order. */
  public static final class Reader {
    private final Network.Builder fit;
    private final Network.Builder candidates;
    private final DoubleStream.Builder squares = DoubleStream.builder();
    private final DoubleStream.Builder freedom = DoubleStream.builder();

    public Reader(Dimensions size) {
      fit = new Network.Builder(size.rows(), size.columns(), 0);
      candidates = new Network.Builder(size.rows(), size.columns(), 0);
    }

    public void read(DataInputStream in, TargetBlock block) throws IOException {
      for (Network.Builder network : List.of(fit, candidates)) {
        for (int left = in.readInt(); left > 0; left--) {
          network.add(in.readInt(), in.readInt(), in.readDouble());
        }
      }
      for (DoubleStream.Builder values : List.of(squares, freedom)) {
        for (int i = block.from(); i < block.to(); i++) {
          values.add(in.readDouble());
        }
      }
    }

    public Survey whole() {
      return new Survey(
          fit.build(), candidates.build(), squares.build().toArray(), freedom.build().toArray());
    }
  }

  /**
   * The candidates and the edges that the user expects. In an undirected network they are those of
   * either end.
   */
  public Network candidates(Problem problem) {
    Network chances = problem.data().network(Dataset.Role.PRIOR);
    Network all =
        chances == null
            ? candidates
            : candidates
                .combined(chances, (listed, chance) -> chance >= 0.5 ? 1 : listed)
                .times((i, j) -> problem.allows(i, j) ? 1 : 0);
    return problem.shaped(all);
  }
}
