package dev.edgewise.data;

import java.math.BigDecimal;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The order of names, in which n2 comes before n10. */
public final class NameOrder {
  private static final Pattern CHUNK = Pattern.compile("\\d+|\\D+");
  private static final Pattern NUMBER = Pattern.compile("[+-]?\\d+(\\.\\d+)?");

  public static final Comparator<String> NATURAL =
      Comparator.comparing(NameOrder::padded).thenComparing(Comparator.naturalOrder());

  private NameOrder() {}

  /** In {@link #NATURAL} order. */
  public static List<String> sorted(Collection<String> names) {
    return names.stream()
        .map(name -> Map.entry(padded(name), name))
        .sorted(Map.Entry.<String, String>comparingByKey().thenComparing(Map.Entry::getValue))
        .map(Map.Entry::getValue)
        .toList();
  }

  /** Each once: by value if all are numbers, and else in natural order. */
  public static List<String> levels(Stream<String> names) {
    List<String> all = sorted(names.distinct().toList());
    return all.stream().allMatch(name -> NUMBER.matcher(name).matches())
        ? all.stream().sorted(Comparator.comparing(BigDecimal::new)).toList()
        : all;
  }

  /** A text whose plain order is the name's natural one. */
  public static String padded(String name) {
    return CHUNK
        .matcher(name)
        .replaceAll(
            chunk ->
                Matcher.quoteReplacement(
                    Character.isDigit(chunk.group().charAt(0))
                        ? "0".repeat(Math.max(0, 20 - chunk.group().length())) + chunk.group()
                        : chunk.group()));
  }
}
