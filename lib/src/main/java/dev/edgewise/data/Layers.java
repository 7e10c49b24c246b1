package dev.edgewise.data;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The layers of a study: one for each subject under each of its conditions. The series of a layer
 * follow one another, and so do the layers of a subject.
 *
 * @param conditions in order, with the baseline first
 * @param subjectOf by layer, its place among the subjects
 * @param conditionOf likewise
 */
public record Layers(
    List<Membership> members,
    List<String> subjects,
    List<String> conditions,
    int[] subjectOf,
    int[] conditionOf) {
  public static Layers of(List<Series> series) {
    List<Membership> members = series.stream().map(Series::membership).distinct().toList();
    Map<String, Integer> subjects = new LinkedHashMap<>();
    members.forEach(member -> subjects.putIfAbsent(member.subject(), subjects.size()));
    List<String> conditions = NameOrder.levels(members.stream().map(Membership::condition));
    return new Layers(
        members,
        List.copyOf(subjects.keySet()),
        conditions,
        members.stream().mapToInt(member -> subjects.getOrDefault(member.subject(), 0)).toArray(),
        members.stream().mapToInt(member -> conditions.indexOf(member.condition())).toArray());
  }

  /** Some series in the order of their layers. */
  public static List<Series> sorted(List<Series> series) {
    Map<String, Integer> subjects = new HashMap<>();
    NameOrder.levels(series.stream().map(one -> one.membership().subject()))
        .forEach(name -> subjects.put(name, subjects.size()));
    List<String> conditions =
        NameOrder.levels(series.stream().map(one -> one.membership().condition()));
    return series.stream()
        .sorted(
            Comparator.comparingInt(
                    (Series one) -> subjects.getOrDefault(one.membership().subject(), 0))
                .thenComparingInt(one -> conditions.indexOf(one.membership().condition())))
        .toList();
  }

  public int count() {
    return members.size();
  }

  /** Whether there are several subjects, whose weights scatter about the population's. */
  public boolean population() {
    return subjects.size() > 1;
  }

  /** Whether some subject was recorded under several conditions. */
  public boolean repeated() {
    return count() > subjects.size();
  }

  /** The number of layers under a condition. */
  public int size(int condition) {
    return (int) Arrays.stream(conditionOf).filter(own -> own == condition).count();
  }
}
