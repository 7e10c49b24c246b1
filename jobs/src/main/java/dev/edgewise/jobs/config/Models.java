package dev.edgewise.jobs.config;

import dev.edgewise.InputException;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.HarrisWilson;
import dev.edgewise.dynamics.Kuramoto;
import dev.edgewise.dynamics.Linear;
import dev.edgewise.torch.TorchSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** The built-in dynamics, and those that {@link ServiceLoader} finds in the jars of this job. */
final class Models {
  private final List<Dynamics> all =
      new ArrayList<>(List.of(new Kuramoto(), new HarrisWilson(), new Linear()));

  Models() {
    // A plug-in may touch DJL as soon as its class loads.
    TorchSettings.apply();
    try {
      ServiceLoader.load(Dynamics.class).forEach(all::add);
    } catch (ServiceConfigurationError e) {
      throw new InputException("A Dynamics plug-in cannot be loaded: " + e.getMessage(), e);
    }
  }

  Dynamics named(@Nullable Setting name) {
    return name == null ? all.get(0) : Section.choice(name, "model", all, Dynamics::name);
  }
}
