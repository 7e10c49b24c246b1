package dev.edgewise.jobs.table;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.object.datatype.EnumDataType;
import java.io.EOFException;
import java.io.IOException;
import java.lang.reflect.Array;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The datasets of an HDF5 file, which a MATLAB file of version 7.3 is too. Links are not followed.
 */
final class HdfArrays {
  private HdfArrays() {}

  static List<StoredArray> list(HdfFile file, List<String> others) throws IOException {
    List<StoredArray> arrays = new ArrayList<>();
    // The library would read what is missing as zeros.
    if (file.getHdfBackingStorage().getSuperblock().getEndOfFileAddress()
        > file.getFile().length()) {
      throw new EOFException();
    }
    Set<Long> seen = new HashSet<>();
    Deque<Group> groups = new ArrayDeque<>(List.of(file));
    while (!groups.isEmpty()) {
      for (Node node : groups.remove()) {
        if (node.isLink() || node.getName().matches("#\\w+#") || !seen.add(node.getAddress())) {
          continue;
        }
        if (node instanceof Group group) {
          groups.add(group);
        } else if (node instanceof Dataset dataset && !dataset.isScalar()) {
          add(dataset, arrays, others);
        }
      }
    }
    return arrays;
  }

  private static void add(Dataset dataset, List<StoredArray> arrays, List<String> others) {
    String name = dataset.getPath().substring(1);
    var matlab = dataset.getAttribute("MATLAB_class");
    Class<?> type = dataset.getJavaType();
    boolean numeric =
        type.isPrimitive()
            || type == BigInteger.class
            || (dataset.getDataType() instanceof EnumDataType words
                && Set.of("TRUE", "FALSE").containsAll(words.getEnumMapping().values()));
    if (!numeric
        || dataset.isVariableLength()
        || (matlab != null
            && !String.valueOf(matlab.getData()).matches("double|single|logical|u?int\\d+"))) {
      others.add(name + " holds text, records or complex numbers");
      return;
    }
    int[] stored = dataset.getDimensions();
    // MATLAB writes the axes in reverse.
    arrays.add(
        new StoredArray(
            name,
            matlab == null
                ? stored
                : IntStream.range(0, stored.length)
                    .map(n -> stored[stored.length - 1 - n])
                    .toArray(),
            matlab != null,
            () -> values(dataset.getDataFlat())));
  }

  private static IntToDoubleFunction values(Object flat) {
    if (flat instanceof double[] doubles) {
      return n -> doubles[n];
    }
    if (flat instanceof float[] floats) {
      return n -> floats[n];
    }
    if (flat instanceof Object[] objects) {
      return n ->
          objects[n] instanceof Number number
              ? number.doubleValue()
              : objects[n].equals("TRUE") ? 1 : 0;
    }
    return n -> Array.getDouble(flat, n);
  }
}
