package dev.edgewise.jobs.result;

import dev.edgewise.check.EventCheck;
import dev.edgewise.events.EventTable;
import dev.edgewise.method.Problem;
import java.util.List;
import java.util.stream.Stream;

/** What the data of one point say about a model of events. */
final class EventEvidence implements PointEvidence {
  private final EventTable table;

  EventEvidence(Problem problem) {
    table = new EventTable(problem);
  }

  @Override
  public List<Doubt> examine(Fit fit, Claims claims, Scorecard card) {
    EventCheck check = EventCheck.of(table, fit.mean());
    card.put(Metric.EXPLAINED, check.explained());
    card.put(Metric.SHARED_NOISE, check.noise().leadingShare());
    // An optimiser's own error would pass for the model's.
    return Stream.concat(
            ModelDoubts.ofDriver(check.noise()).stream(),
            check.symptoms().stream()
                .filter(symptom -> checked(fit))
                .map(
                    symptom ->
                        new Doubt(
                            symptom.name(),
                            "the intervals cannot be trusted: " + explain(symptom))))
        .toList();
  }

  @Override
  public boolean checked(Fit fit) {
    return fit.group().kind().markovChain();
  }

  private static String explain(EventCheck.Symptom symptom) {
    return switch (symptom) {
      case MEMORY ->
          "a node's events depend on its own last one, or on earlier steps, in a way that the model"
              + " does not have. Try a longer step, or --model auto";
      case WRONG_RESPONSE ->
          "a node's inputs do not add up as the model says. Try another model of events";
      case DRIFT -> "the nodes' rates of events change over time. Try the parts separately";
      case BURSTS ->
          "the counts vary more than Poisson counts do, as bursts would make them. Try a shorter"
              + " step";
      case ONE_WAY_EDGES ->
          "some edges seem stronger in one direction than in the other. Try --directed";
    };
  }
}
