package dev.edgewise.jobs.analysis.export;

import dev.edgewise.RandomStream;
import dev.edgewise.assess.graph.GraphQuestion;
import dev.edgewise.assess.graph.Modules;
import dev.edgewise.assess.graph.NodeRoles;
import dev.edgewise.assess.graph.Pair;
import dev.edgewise.assess.graph.Reading;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.verdict.Claims;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the report shows of the questions nodes and modules, from a few draws.
 *
 * @param rows as {@link NodeRoles#HEADER} has them
 * @param modules by node; empty unless they are beyond chance
 */
public record ReportedRoles(
    int draws, List<List<Object>> rows, List<Object> modules, List<String> sentences)
    implements Serializable {
  /** Null for a fit that keeps none. */
  static @Nullable ReportedRoles of(Fit fit, Claims claims, List<Network> some) {
    if (some.isEmpty()) {
      return null;
    }
    List<Pair> pairs = new ArrayList<>();
    for (EdgeSummary edge : fit.edges()) {
      pairs.add(
          new Pair(
              0,
              "",
              "",
              "",
              edge.source(),
              edge.target(),
              edge.mean(),
              edge.deviation(),
              edge.present(),
              claims.confidence(edge),
              claims.linkConfidence(edge)));
    }
    Reading reading = Reading.of(fit.problem().directed(), 0, pairs, claims.trusted());
    RandomStream random = new RandomStream(0, "roles");
    List<Network> draws = some.stream().map(draw -> reading.network(draw, random)).toList();
    List<String> names = fit.problem().data().targets().stream().map(Node::name).toList();
    List<GraphQuestion.Answer> roles = new NodeRoles(names, true).answers(draws, random);
    GraphQuestion.Answer modules = new Modules(names).answers(draws, random).get(0);
    return new ReportedRoles(
        draws.size(),
        roles.stream().flatMap(answer -> answer.rows().stream()).toList(),
        modules.claims() ? modules.rows().stream().map(row -> row.get(1)).toList() : List.of(),
        Stream.concat(roles.stream(), Stream.of(modules))
            .map(GraphQuestion.Answer::sentence)
            .filter(sentence -> !sentence.isEmpty())
            .toList());
  }
}
