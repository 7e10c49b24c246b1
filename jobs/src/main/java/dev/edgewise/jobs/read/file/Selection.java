package dev.edgewise.jobs.read.file;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of where a recording lies in its file.
 *
 * @param variables an array, or several vectors
 * @param axes the role of each axis of the array; empty to tell them from the file
 * @param names the column that names the rows of a transposed table
 * @param header whether a first row of numbers holds names
 */
public record Selection(
    @Nullable String sheet,
    List<String> variables,
    List<String> axes,
    boolean transpose,
    @Nullable String names,
    @Nullable Boolean header)
    implements Serializable {
  public static final Selection WHOLE =
      new Selection(null, List.of(), List.of(), false, null, null);
}
