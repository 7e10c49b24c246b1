package dev.edgewise.jobs.cli;

import java.util.List;
import org.slf4j.LoggerFactory;
import sun.misc.Signal;

/** Turns Ctrl-C and its kin into one line, in place of the errors of a Spark that is stopping. */
final class Interrupts {
  private Interrupts() {}

  /** A shutdown hook would run beside Spark's, and could not tell a signal from a crash. */
  static void reportTo(Terminal terminal) {
    for (String name : List.of("INT", "TERM", "HUP")) {
      try {
        Signal.handle(
            new Signal(name),
            signal -> {
              Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {});
              terminal.interrupted();
              System.exit(128 + signal.getNumber());
            });
      } catch (IllegalArgumentException e) {
        LoggerFactory.getLogger(Interrupts.class).debug("The JVM keeps SIG{} to itself", name, e);
      }
    }
  }
}
