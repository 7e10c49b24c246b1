package dev.edgewise.jobs.analysis.aggregate;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A warning about one point. Those of the same kind and method are shown once for a whole sweep.
 */
record RunWarning(int point, String method, String kind, String message) implements Serializable {

  /** The messages for the user, in the order in which each kind first came. */
  public static List<String> merged(List<RunWarning> warnings, boolean sweep) {
    return warnings.stream()
        .collect(
            Collectors.groupingBy(
                warning -> List.of(warning.method, warning.kind),
                LinkedHashMap::new,
                Collectors.toList()))
        .values()
        .stream()
        .map(
            same -> {
              RunWarning first = same.get(0);
              List<Integer> others =
                  same.stream().map(RunWarning::point).distinct().skip(1).toList();
              String also =
                  others.isEmpty()
                      ? ""
                      : " (likewise at point"
                          + (others.size() > 1 ? "s " : " ")
                          + others.stream()
                              .limit(10)
                              .map(String::valueOf)
                              .collect(Collectors.joining(", "))
                          + (others.size() > 10 ? " and " + (others.size() - 10) + " more)" : ")");
              return (sweep ? "Point " + first.point + ": " : "")
                  + (first.method.isEmpty() ? "" : first.method + ": ")
                  + first.message
                  + also;
            })
        .toList();
  }
}
