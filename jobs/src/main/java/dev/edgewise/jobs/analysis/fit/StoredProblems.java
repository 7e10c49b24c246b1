package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.data.Dataset;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.store.PreparedProblems;
import dev.edgewise.jobs.store.StoredData;
import dev.edgewise.numerics.torch.TorchSettings;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.lang3.function.FailableSupplier;
import org.jspecify.annotations.Nullable;

/** The prepared problems of some points, from what the run stored. Each can be taken once. */
public final class StoredProblems {
  private final Storage storage;
  private final List<StoredData.Location> locations;
  private final Map<StoredData.Location, Dataset> outlines;
  private @Nullable Map<StoredData.Location, Dataset> whole;

  public StoredProblems(Storage storage, List<StoredData.Location> locations) throws IOException {
    TorchSettings.apply();
    this.storage = storage;
    this.locations = locations;
    outlines = StoredData.read(storage, locations, false);
  }

  public PreparedProblem take(StoredData.Location point, Experiment experiment) throws IOException {
    FailableSupplier<Dataset, IOException> data =
        () -> {
          whole = whole == null ? StoredData.read(storage, locations, true) : whole;
          return Objects.requireNonNull(whole.remove(point));
        };
    Dataset outline = Objects.requireNonNull(outlines.remove(point));
    return PreparedProblems.of(
        storage, point.preparation(), experiment, point.data().fingerprint(), outline, data);
  }
}
