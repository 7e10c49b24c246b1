package dev.edgewise.jobs.config;

import dev.edgewise.InputException;
import dev.edgewise.assess.posterior.PosteriorSettings;
import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.grid.OutageMethod;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.read.source.DataSource;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.model.Family;
import dev.edgewise.prepare.path.PathOptions;
import dev.edgewise.prepare.path.Preparation;
import dev.edgewise.prepare.surroundings.SurroundingSearch;
import dev.edgewise.simulate.Solver;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One point of a sweep, with every setting typed and checked.
 *
 * @param maxWeight NaN where it is to be chosen from the data
 * @param device cpu, auto, cuda or cuda:N
 * @param allRanks whether to compute every node's Gram rank, however long it takes
 * @param confidence whether edges get one, where they can
 * @param keyed null unless each key of a table is a recording of its own
 */
public record Experiment(
    long seed,
    int chains,
    boolean chainsGiven,
    Solver solver,
    boolean directed,
    double maxWeight,
    PathOptions path,
    DataSource data,
    List<Method> methods,
    String device,
    PosteriorSettings posterior,
    boolean allRanks,
    boolean confidence,
    double checkpointSeconds,
    @Nullable KeyedTable keyed)
    implements Serializable {

  public Problem problem(Dataset dataset) {
    if (Family.of(solver.dynamics()).obstacle(Family.Use.LINEARISATION) == null
        && !dataset.complete()
        && methods.stream().anyMatch(method -> method.kind() != SampleKind.INDEPENDENT_DRAWS)) {
      throw new InputException(
          "With readings missing, only the method ensemble applies to these equations");
    }
    return problem(dataset, solver);
  }

  /** With another form of its model. */
  public Problem problem(Dataset dataset, Solver model) {
    if (methods.size() > 1
        && methods.stream().anyMatch(OutageMethod.class::isInstance)
        && !dataset.complete()) {
      throw new InputException(
          "With buses or samples missing, only the method outages applies. Leave out the others");
    }
    Family family = Family.of(model.dynamics());
    boolean acting = family.obstacle(Family.Use.INPUT_EDGES) == null;
    BitSet inputs = path.surroundings().inputsOf(dataset.targets());
    Network allowed = dataset.network(Dataset.Role.ALLOWED);
    BitSet sources = (BitSet) inputs.clone();
    sources.andNot(family.covariates(inputs));
    // An undirected edge is listed from both its ends, though nothing acts on an input.
    Dataset masked =
        sources.isEmpty()
            ? dataset
            : dataset.with(
                Dataset.Role.ALLOWED,
                Network.of(
                    dataset.rows(),
                    dataset.rows(),
                    (i, j) ->
                        (inputs.get(i) && (directed || inputs.get(j)))
                                || (inputs.get(j) && !acting)
                                || i == j
                            ? 0
                            : allowed == null ? 1 : allowed.get(i, j)));
    if (path.surroundings().drivers() > 0 && dataset.rows() > SurroundingSearch.MOST_NODES) {
      throw new InputException(
          "--drivers is for networks of up to " + SurroundingSearch.MOST_NODES + " nodes");
    }
    for (int i = 0; i < dataset.rows() && dataset.has(Break.Kind.HELD::equals); i++) {
      if (dataset.alwaysHeld(i)) {
        throw new InputException(
            dataset.targets().get(i).name()
                + " is held nearly throughout, so it is an outside cause. Name it with --inputs");
      }
    }
    int drivers = path.surroundings().drivers();
    if (drivers > 0 && dataset.rows() - inputs.cardinality() < drivers + 2) {
      throw new InputException(
          "--drivers " + drivers + " needs at least " + (drivers + 2) + " nodes");
    }
    Problem problem =
        new Problem(model, masked, directed, bounded() ? maxWeight : 1).withInputs(sources);
    Preparation.require(problem);
    return problem;
  }

  /** The default methods have an optimiser, which knows nothing of epochs. */
  public List<Method> methodsFor(int layers) {
    return layers > 1 ? methods.subList(methods.size() - 1, methods.size()) : methods;
  }

  /** Whether the largest weight is fixed, rather than chosen from the data. */
  public boolean bounded() {
    return !Double.isNaN(maxWeight);
  }

  public Dimensions dimensions(DataSource.Size size) {
    return new Dimensions(
        solver,
        size.rows(),
        size.columns(),
        size.transitions(),
        directed,
        path.reconstruct(),
        size.layers());
  }

  public int chainsOf(Method method) {
    return !method.random()
        ? 1
        : chainsGiven || method.usualChains() == 0 ? chains : method.usualChains();
  }
}
