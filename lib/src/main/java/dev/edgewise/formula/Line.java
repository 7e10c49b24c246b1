package dev.edgewise.formula;

import dev.edgewise.InputException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** One statement of the equations, and where it stands. */
record Line(String text, int number, int start) {
  /**
   * A semicolon ends a statement too, and a hash starts a comment. Typographic signs count as plain
   * ones.
   */
  static List<Line> split(String whole) {
    List<Line> found = new ArrayList<>();
    List<String> lines =
        StringUtils.replaceChars(whole, "′’−–×·\u00a0\ufeff", "''--**  ").lines().toList();
    for (int n = 0; n < lines.size(); n++) {
      Matcher part =
          Pattern.compile("[^;\\s][^;]*").matcher(StringUtils.substringBefore(lines.get(n), "#"));
      while (part.find()) {
        found.add(new Line(part.group().strip(), n + 1, part.start()));
      }
    }
    return found;
  }

  InputException fault(int place, String cause) {
    return new InputException(
        "line " + number + ", column " + (start + place + 1) + " of the equations: " + cause);
  }

  /** With the known name that is most like a wrong one. */
  InputException fault(int place, String cause, String name, Collection<String> known) {
    LevenshteinDistance edits = LevenshteinDistance.getDefaultInstance();
    Optional<String> nearest =
        known.stream().min(Comparator.comparingInt(other -> edits.apply(other, name)));
    return fault(place, cause + nearest.map(other -> ". Did you mean " + other + "?").orElse(""));
  }
}
