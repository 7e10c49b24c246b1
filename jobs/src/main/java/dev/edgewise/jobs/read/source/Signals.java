package dev.edgewise.jobs.read.source;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.prepare.signal.Band;
import dev.edgewise.prepare.signal.SignalPhases;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A source of oscillating signals, as their phases.
 *
 * @param name what to call the source in a message
 * @param band null for one around each node's strongest frequency
 */
public record Signals(DataSource base, String name, @Nullable Band band) implements DataSource {
  @Override
  public Dataset load(InputFiles files, Consumer<String> notes) throws IOException {
    Dataset raw = base.load(files, notes);
    try {
      Dataset phases = SignalPhases.of(raw, band);
      if (phases.series().size() < raw.series().size()) {
        int lost = raw.series().size() - phases.series().size();
        notes.accept(
            name + ": " + lost + " series span too few cycles to give phases, and were left out");
      }
      return phases;
    } catch (InputException e) {
      throw new InputException(name + ": " + e.getMessage(), e);
    }
  }

  @Override
  public DataSource representative() {
    return new Signals(base.representative(), name, band);
  }
}
