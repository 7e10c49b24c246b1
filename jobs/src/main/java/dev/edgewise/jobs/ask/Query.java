package dev.edgewise.jobs.ask;

import dev.edgewise.InputException;
import dev.edgewise.assess.graph.Changes;
import dev.edgewise.assess.graph.GraphQuestion;
import dev.edgewise.assess.graph.Modules;
import dev.edgewise.assess.graph.NodeRoles;
import dev.edgewise.assess.graph.Routes;
import dev.edgewise.assess.graph.WholeNetwork;
import dev.edgewise.data.Readings;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.numerics.Indices;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a user asks of a run. Whatever is null is left to the run.
 *
 * @param from the one source of the paths
 * @param threshold the size up to which a weight is no edge
 * @param since the run that a change is measured from
 */
public record Query(
    Question question,
    @Nullable String from,
    @Nullable Double threshold,
    @Nullable String since,
    @Nullable Integer point,
    @Nullable String method)
    implements Serializable {
  private static final long MOST_CELLS = 250_000;

  /** The questions, with the columns of their answers. */
  public enum Question {
    NODES,
    NETWORK,
    PATHS,
    MODULES,
    CHANGES
  }

  public Query {
    if ((since != null) != (question == Question.CHANGES)) {
      throw new InputException("changes needs --since OTHER_RUN, which is for that question alone");
    }
    if (from != null && question != Question.PATHS) {
      throw new InputException("--from is for the question paths");
    }
    if (threshold != null && (!(threshold >= 0) || since != null)) {
      throw new InputException("--threshold must be zero or more, and is not for changes");
    }
  }

  List<String> header() {
    return switch (question) {
      case NODES -> NodeRoles.HEADER;
      case NETWORK -> WholeNetwork.HEADER;
      case PATHS -> Routes.HEADER;
      case MODULES -> Modules.HEADER;
      case CHANGES -> Changes.HEADER;
    };
  }

  /** Whether it can be said of each edge of a draw that it is there, or not. */
  boolean sparse(SampleKind kind) {
    return kind.sparse() || threshold != null;
  }

  GraphQuestion on(List<String> names, boolean directed, SampleKind kind) {
    return switch (question) {
      case NODES -> new NodeRoles(names, sparse(kind));
      case NETWORK -> new WholeNetwork(directed, sparse(kind));
      case MODULES -> new Modules(names);
      default -> routes(names, kind);
    };
  }

  private Routes routes(List<String> names, SampleKind kind) {
    if (!sparse(kind)) {
      throw new InputException(
          "This method's draws have nearly every edge. Give --threshold, the size up to which a"
              + " weight is none");
    }
    if (from != null && !names.contains(from)) {
      throw new InputException("--from " + from + ": the nodes are " + Readings.few(names));
    }
    Routes routes =
        new Routes(
            names, Indices.where(names.size(), i -> from == null || names.get(i).equals(from)));
    if (routes.size() > MOST_CELLS && from == null) {
      throw new InputException(names.size() + " nodes have too many pairs. Give --from NODE");
    }
    return routes;
  }
}
