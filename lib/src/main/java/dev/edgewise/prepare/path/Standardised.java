package dev.edgewise.prepare.path;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Variables;
import dev.edgewise.infer.Problem;
import dev.edgewise.prepare.surroundings.SurroundingSearch;
import dev.edgewise.prepare.units.Inputs;
import dev.edgewise.prepare.units.SubjectGains;
import dev.edgewise.prepare.units.Units;
import dev.edgewise.simulate.Solver;
import org.jspecify.annotations.Nullable;

/**
 * The first step of a preparation, which chooses nothing: standard {@link Units}.
 *
 * @param variables null unless nodes have several
 * @param observed the posed problem, with a node for each variable, and none for an input that is a
 *     covariate
 * @param gains what evens out its subjects, for a model that has no equations
 * @param problem that in standard units, with its stand-in for a model that has no equations
 */
record Standardised(
    Problem posed,
    @Nullable Variables variables,
    Inputs inputs,
    Problem observed,
    PathOptions options,
    SubjectGains gains,
    Units units,
    Problem problem) {
  static Standardised of(Problem posed, PathOptions wanted) {
    Variables variables = posed.family().variables(posed.data());
    Inputs inputs = new Inputs(posed, wanted.surroundings());
    Problem observed =
        posed.withData(variables == null ? inputs.without() : variables.expanded(posed.data()));
    PathOptions options = Preparer.of(posed).options(wanted);
    boolean evened = options.standIn() && observed.data().layers() > 1;
    SubjectGains gains =
        new SubjectGains(observed.data(), evened ? observed.responding() : new int[0]);
    Solver standIn = Solver.euler(posed.family().equations());
    Problem equations =
        options.standIn()
            ? new Problem(standIn, observed.data().mapped(gains::inward), true, 1)
            : observed;
    Units units = new Units(equations, options.bound() != PathOptions.Bound.FROM_DATA);
    // A reconstruction adds the cycles itself.
    Problem standard =
        options.reconstruct()
            ? units.standard()
            : units.standard().with(SurroundingSearch.given(observed, options.surroundings()));
    return new Standardised(posed, variables, inputs, observed, options, gains, units, standard);
  }

  /** A problem in standard units, with the posed model in place of its stand-in. */
  Problem withOwnModel(Problem equations) {
    if (!options.standIn()) {
      return equations;
    }
    Dataset data = equations.data();
    if (variables != null) {
      data =
          data.with(Dataset.Role.ALLOWED, variables.expanded((i, j) -> posed.allows(i, j) ? 1 : 0));
    }
    return new Problem(
            posed.solver(), data, posed.directed(), equations.maxWeight(), equations.linearised())
        .withInputs(posed.inputs());
  }
}
