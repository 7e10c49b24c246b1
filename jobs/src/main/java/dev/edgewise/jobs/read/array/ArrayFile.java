package dev.edgewise.jobs.read.array;

import dev.edgewise.data.Readings;
import dev.edgewise.jobs.fs.LocalCopy;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Selection;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Table;
import io.jhdf.HdfFile;
import java.io.BufferedInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.ZipFile;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Finds the recording in a file of arrays.
 *
 * @param clock the user's name for the vector of times
 * @param events whether a list of events is wanted
 */
public record ArrayFile(
    String name,
    Format format,
    TextForm form,
    Selection selection,
    @Nullable String clock,
    boolean events,
    Consumer<String> notes) {
  /** What such a file holds. */
  public sealed interface Held permits Cube, Columns {}

  /** A table, which can be opened again and again. */
  public record Columns(Format.Reading<Table> table) implements Held {}

  public Held read(InputFiles files) throws IOException {
    Path path = files.path(name);
    Layout layout = new Layout().add(Layout.Part.FORMAT, format.title());
    if (format == Format.SORTER) {
      return format.guarded(
          name, () -> columns(Spikes.ofSorter(files, name, layout, notes), layout));
    }
    try (LocalCopy copy = new LocalCopy(files.storage(), path)) {
      return format.guarded(name, () -> read(copy.file(), layout));
    }
  }

  private Held read(File file, Layout layout) throws IOException {
    Contents contents = new Contents(name);
    switch (format) {
      case NPY -> {
        String title =
            selection.variables().isEmpty() ? "the array" : String.join(",", selection.variables());
        Format.Reading<InputStream> source =
            () -> new BufferedInputStream(Files.newInputStream(file.toPath()));
        NumpyArrays.add(source, file.length(), title, "", contents);
      }
      case MATLAB -> new MatlabArrays(file, contents).list();
      case NPZ -> {
        try (ZipFile zip = new ZipFile(file)) {
          NumpyArrays.inArchive(zip, contents);
          return take(contents, layout);
        }
      }
      case NETCDF -> {
        try (FileChannel channel = FileChannel.open(file.toPath())) {
          new NetcdfArrays(channel).list(contents);
          return take(contents, layout);
        }
      }
      default -> {
        return hdf(file, layout, false);
      }
    }
    return take(contents, layout);
  }

  private Held hdf(File file, Layout layout, boolean downgraded) throws IOException {
    Contents contents = new Contents(name);
    try (HdfFile hdf = new HdfFile(file)) {
      new HdfArrays(hdf, contents).list();
      if (downgraded || contents.unreadable.stream().noneMatch(HdfDowngrade::mends)) {
        return take(contents, layout);
      }
      File copy = Files.createTempFile("edgewise-", ".h5").toFile();
      try {
        return hdf(new HdfDowngrade().of(file, copy, hdf.getUserBlockSize()), layout, true);
      } finally {
        Files.deleteIfExists(copy.toPath());
      }
    }
  }

  private Held take(Contents contents, Layout layout) throws IOException {
    Candidate chosen = Candidate.chosen(contents, selection.variables(), events);
    layout.add(Layout.Part.ARRAY, chosen.toString());
    List<String> hidden =
        contents.unreadable.stream()
            .filter(cause -> cause.contains("pickled") || cause.contains("feature of HDF5"))
            .toList();
    if (!hidden.isEmpty() && selection.variables().isEmpty()) {
      notes.accept(
          name
              + ": "
              + chosen
              + " was taken, and not all of the file could be read: "
              + Readings.few(hidden));
    }
    Held held =
        chosen.frame() != null
            ? columns(chosen.frame().read(), layout)
            : Cube.of(contents, chosen.parts(), selection, clock, layout, notes);
    contents.notes.forEach(note -> notes.accept(name + ": " + note));
    return held;
  }

  private Columns columns(Frame frame, Layout layout) {
    return new Columns(() -> frame.table(name, format, form, new Layout().add(layout)));
  }
}
