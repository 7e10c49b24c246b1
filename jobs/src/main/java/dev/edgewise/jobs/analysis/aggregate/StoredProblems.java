package dev.edgewise.jobs.analysis.aggregate;

import dev.edgewise.data.Dataset;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.store.PreparedProblems;
import dev.edgewise.jobs.store.StoredData;
import dev.edgewise.numerics.torch.TorchSettings;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The prepared problems of a task's points, from what the run stored. Each can be taken once. */
final class StoredProblems {
  private final Storage storage;
  private final List<StoredData.Location> locations;
  private final Map<StoredData.Location, Dataset> outlines;
  private @Nullable Map<StoredData.Location, Dataset> whole;

  StoredProblems(AnalysisPlan plan, List<AnalysisPlan.Point> points) throws IOException {
    TorchSettings.apply();
    storage = plan.out().storage();
    locations = points.stream().map(AnalysisPlan.Point::data).toList();
    outlines = StoredData.read(storage, locations, false);
  }

  PreparedProblem take(AnalysisPlan.Point point) throws IOException {
    return PreparedProblems.of(
        storage,
        point.data().preparation(),
        point.experiment(),
        point.data().data().fingerprint(),
        Objects.requireNonNull(outlines.remove(point.data())),
        () -> {
          whole = whole == null ? StoredData.read(storage, locations, true) : whole;
          return Objects.requireNonNull(whole.remove(point.data()));
        });
  }
}
