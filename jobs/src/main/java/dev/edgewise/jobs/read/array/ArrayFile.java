package dev.edgewise.jobs.read.array;

import dev.edgewise.jobs.fs.LocalCopy;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Selection;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.Table;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.List;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Finds the recording in a file of arrays.
 *
 * @param clock the user's name for the vector of times
 * @param events whether a list of events is wanted
 */
public record ArrayFile(
    InputFile input, Format format, Selection selection, @Nullable String clock, boolean events) {
  /** What such a file holds. */
  public sealed interface Held permits Cube, Columns {}

  /** A table, which can be opened again and again. */
  public record Columns(Format.Reading<Table> table) implements Held {}

  public Held read() throws IOException {
    Layout layout = new Layout().add(Layout.Part.FORMAT, format.title());
    return format.guarded(input.name(), () -> read(layout));
  }

  private Held read(Layout layout) throws IOException {
    Contents contents = new Contents(input);
    if (format == Format.SORTER) {
      return columns(Spikes.ofSorter(input, layout), layout);
    } else if (format == Format.NPY) {
      List<String> names = selection.variables();
      NumpyArrays.add(input, names.isEmpty() ? "the array" : String.join(",", names), contents);
      return take(contents, layout);
    }
    try (LocalCopy copy = new LocalCopy(input.storage(), input.path())) {
      File file = copy.file();
      switch (format) {
        case MATLAB -> new MatlabArrays(file, contents).list();
        case NPZ -> NumpyArrays.inArchive(copy.held(new ZipFile(file)), contents);
        case NETCDF -> new NetcdfArrays(copy.held(FileChannel.open(file.toPath()))).list(contents);
        default -> contents = HdfArrays.of(input, copy);
      }
      return take(contents, layout);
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
      input.note("%s was taken, and not all of the file could be read: %s", chosen, hidden);
    }
    return chosen.frame() != null
        ? columns(chosen.frame().read(), layout)
        : Cube.of(contents, chosen.parts(), selection, clock, layout);
  }

  private Columns columns(Frame frame, Layout layout) {
    return new Columns(() -> frame.table(format, input.form(), new Layout().add(layout)));
  }
}
