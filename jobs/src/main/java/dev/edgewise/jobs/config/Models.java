package dev.edgewise.jobs.config;

import dev.edgewise.InputException;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.formula.Equations;
import dev.edgewise.model.BuiltInModels;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.torch.TorchSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** The built-in dynamics, and those that {@link ServiceLoader} finds in the jars of this job. */
final class Models {
  private final List<Dynamics> all = new ArrayList<>();

  Models() {
    // A plug-in may touch DJL as soon as its class loads.
    TorchSettings.apply();
    try {
      ServiceLoader.load(Dynamics.class).forEach(all::add);
    } catch (ServiceConfigurationError e) {
      throw new InputException("A Dynamics plug-in cannot be loaded: " + e.getMessage(), e);
    }
    all.forEach(Models::checkUnknowns);
    // Plug-ins come first, so that one with the name of a built-in model wins.
    List<String> taken = all.stream().map(Dynamics::name).toList();
    BuiltInModels.all().stream().filter(model -> !taken.contains(model.name())).forEach(all::add);
  }

  private static void checkUnknowns(Dynamics plugIn) {
    boolean forceOnly = Family.of(plugIn).obstacle(Family.Use.REGRESSION) != null;
    plugIn
        .unknowns()
        .forEach(
            (name, range) -> {
              if (!forceOnly
                  || !plugIn.parameters().containsKey(name)
                  || range.length != 2
                  || !(range[0] < range[1])) {
                throw new InputException(
                    "The unknown "
                        + name
                        + " of the plug-in "
                        + plugIn.name()
                        + " must be a parameter of a model that has only a force, with its least"
                        + " and its greatest value");
              }
            });
  }

  /** The model of a config: by its name, or its equations. */
  Dynamics of(Section top) {
    Setting name = top.raw("model");
    Setting written = top.raw("equations");
    boolean inline = name != null && Section.text(name, "model").contains("=");
    Setting text = inline ? name : written;
    if (text == null) {
      return named(name);
    }
    if (!inline && name != null && !Section.text(name, "model").equals(Formula.NAME)) {
      throw name.fault("give a model or equations, and not both");
    }
    try {
      return Formula.of(
          Equations.parse(
              Section.text(text, "equations"), FileKeys.names(top.section("Data"), "inputs")));
    } catch (InputException e) {
      throw text.fault(String.valueOf(e.getMessage()));
    }
  }

  private Dynamics named(@Nullable Setting name) {
    return Section.choice(
        name == null ? new Setting.Scalar(BuiltInModels.all().get(0).name(), "") : name,
        "model",
        all,
        Dynamics::name);
  }
}
