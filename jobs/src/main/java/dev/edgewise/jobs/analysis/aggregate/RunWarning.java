package dev.edgewise.jobs.analysis.aggregate;

import dev.edgewise.Groups;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * A warning about one point. Those of the same kind and method are shown once for a whole sweep.
 */
record RunWarning(int point, String method, String kind, String message) implements Serializable {

  /** The messages for the user, in the order in which each kind first came. */
  public static List<String> merged(List<RunWarning> warnings, boolean sweep) {
    List<String> messages = new ArrayList<>();
    for (List<RunWarning> same :
        Groups.of(warnings, one -> List.of(one.method, one.kind)).values()) {
      RunWarning first = same.get(0);
      String where = sweep ? "Point " + first.point + ": " : "";
      String whose = first.method.isEmpty() ? "" : first.method + ": ";
      List<String> others = same.stream().map(one -> "" + one.point).distinct().skip(1).toList();
      messages.add(where + whose + first.message + (others.isEmpty() ? "" : likewise(others)));
    }
    return messages;
  }

  private static String likewise(List<String> points) {
    String first = String.join(", ", points.subList(0, Math.min(10, points.size())));
    String rest = points.size() > 10 ? " and " + (points.size() - 10) + " more" : "";
    return " (likewise at point" + (points.size() > 1 ? "s " : " ") + first + rest + ")";
  }
}
