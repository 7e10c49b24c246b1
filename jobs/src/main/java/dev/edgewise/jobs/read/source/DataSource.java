package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Dataset;
import dev.edgewise.jobs.read.table.InputFiles;
import java.io.IOException;
import java.io.Serializable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A recipe for a dataset. Loading it twice gives the same data, on any machine. */
public interface DataSource extends Serializable {

  /** How large a dataset is. */
  record Size(int rows, int columns, int series, int transitions, int layers)
      implements Serializable {
    public Size(int rows, int columns, int series, int transitions) {
      this(rows, columns, series, transitions, 1);
    }
  }

  /**
   * Reads or simulates the data.
   *
   * @param notes receives what the user should know about them
   * @throws InputException if a file is at fault
   */
  Dataset load(InputFiles files, Consumer<String> notes) throws IOException;

  /** The size where it is known without loading; else null. */
  default @Nullable Size size() {
    return null;
  }

  /**
   * A source that reads the same files and has the same size. The driver checks a sweep by loading
   * each distinct one, so it should leave out seeds and whatever else may vary.
   */
  default DataSource representative() {
    return this;
  }
}
