package dev.edgewise.grid;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.interfaces.linsol.LinearSolverSparse;
import org.ejml.ops.DConvertMatrixStruct;
import org.ejml.sparse.FillReducing;
import org.ejml.sparse.csc.factory.LinearSolverFactory_DSCC;

/** A sparse positive definite system. EJML factorises it, in an order of minimum degree. */
final class SparseSystem {
  private final List<Map<Integer, Double>> rows;
  private final LinearSolverSparse<DMatrixSparseCSC, DMatrixRMaj> solver =
      LinearSolverFactory_DSCC.cholesky(FillReducing.NONE);
  private int[] place = {};

  SparseSystem(int size) {
    rows = Stream.<Map<Integer, Double>>generate(HashMap::new).limit(size).toList();
  }

  void add(int row, int column, double value) {
    rows.get(row).merge(column, value, Double::sum);
  }

  /** Throws an ArithmeticException if the matrix is not positive definite. */
  SparseSystem factorise() {
    place = minimumDegreeOrder();
    DMatrixSparseTriplet entries =
        new DMatrixSparseTriplet(place.length, place.length, 4 * place.length);
    for (int i = 0; i < place.length; i++) {
      int row = place[i];
      rows.get(i).forEach((column, value) -> entries.addItem(row, place[column], value));
    }
    if (!solver.setA(DConvertMatrixStruct.convert(entries, (DMatrixSparseCSC) null))) {
      throw new ArithmeticException("The flows of the lines are not finite");
    }
    return this;
  }

  double[] solve(double[] right) {
    DMatrixRMaj permuted = new DMatrixRMaj(place.length, 1);
    for (int i = 0; i < place.length; i++) {
      permuted.data[place[i]] = right[i];
    }
    DMatrixRMaj solution = new DMatrixRMaj(place.length, 1);
    solver.solve(permuted, solution);
    return Arrays.stream(place).mapToDouble(solution::get).toArray();
  }

  private int[] minimumDegreeOrder() {
    List<Set<Integer>> neighbours =
        rows.stream().<Set<Integer>>map(row -> new HashSet<>(row.keySet())).toList();
    TreeSet<Integer> waiting =
        new TreeSet<>(
            Comparator.<Integer>comparingInt(i -> neighbours.get(i).size())
                .thenComparingInt(i -> i));
    IntStream.range(0, rows.size()).forEach(waiting::add);
    int[] order = new int[rows.size()];
    for (int next = 0; next < order.length; next++) {
      Integer node = waiting.first();
      waiting.remove(node);
      order[node] = next;
      Set<Integer> clique = neighbours.get(node);
      clique.remove(node);
      for (Integer other : clique) {
        waiting.remove(other);
        neighbours.get(other).addAll(clique);
        neighbours.get(other).remove(node);
        waiting.add(other);
      }
    }
    return order;
  }
}
