package dev.edgewise.jobs.store;

import dev.edgewise.data.Epoch;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.NodeRates;
import dev.edgewise.data.transition.RowFilter;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.TimeCourse;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.data.transition.Transitions;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.LogCoordinates;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.BuiltInModels;
import dev.edgewise.model.FourierCoupling;
import dev.edgewise.prepare.path.Preparation;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.SparseFit;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectStreamClass;
import java.io.ObjectStreamException;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a {@link Preparation} that 46a03ae stored in Java's own serialisation. Such a file names
 * classes by the packages that they had then. They may move, but these must keep their own names
 * and those of their components.
 */
final class SerialisedPreparation extends ObjectInputStream {
  private static final Pattern OURS = Pattern.compile("dev\\.edgewise\\.\\w+\\.(\\w+)");
  private static final Map<String, String> MOVED =
      Stream.concat(
              Stream.of(
                  Preparation.class,
                  Problem.class,
                  Solver.class,
                  Transitions.class,
                  Timeline.class,
                  RowFilter.class,
                  Baseline.class,
                  Surroundings.class,
                  TimeCourse.class,
                  NodeRates.class,
                  SparseFit.class,
                  Network.class,
                  Series.class,
                  Membership.class,
                  Epoch.class,
                  FourierCoupling.class,
                  LogCoordinates.class),
              BuiltInModels.all().stream().map(Object::getClass))
          .collect(Collectors.toMap(Class::getSimpleName, Class::getName));

  private final Class<?> model;

  /** A run may come from anyone, so only values and the posed model are let through. */
  private SerialisedPreparation(InputStream in, Dynamics posed) throws IOException {
    super(in);
    model = posed.getClass();
    setObjectInputFilter(
        ObjectInputFilter.Config.createFilter(
            model.getName() + ";!dev.edgewise.jobs.**;dev.edgewise.**;java.util.*;java.lang.*;!*"));
  }

  /** Null if the file is damaged. */
  static @Nullable Preparation read(InputStream in, Dynamics posed) throws IOException {
    try {
      return new SerialisedPreparation(in, posed).readObject() instanceof Preparation found
          ? found
          : null;
    } catch (ObjectStreamException | EOFException | ClassNotFoundException damaged) {
      return null;
    }
  }

  @Override
  protected Class<?> resolveClass(ObjectStreamClass stored) throws ClassNotFoundException {
    String name =
        OURS.matcher(stored.getName())
            .replaceFirst(old -> MOVED.getOrDefault(old.group(1), old.group()));
    return stored.getName().equals(model.getName())
        ? model
        : Class.forName(name, false, getClass().getClassLoader());
  }
}
