package dev.edgewise.jobs.read.file;

import java.io.Serializable;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * One file of a folder, with what the folder's log says of it.
 *
 * @param inside its path below the folder, from the slash; empty if a file was given
 * @param constants the columns that have one value in the whole file
 * @param columns the name in the file of each of the table's columns; empty if the file alone says
 *     what they are
 * @param deleted the numbers of the rows that no longer count, in order
 */
public record TablePart(
    String inside,
    long bytes,
    Map<String, String> constants,
    Map<String, String> columns,
    long[] deleted)
    implements Serializable {
  /** A file whose folders, if they are named key=value, add columns. */
  static TablePart of(Path root, FileStatus file) {
    String inside = file.getPath().toUri().getPath().substring(root.toUri().getPath().length());
    Map<String, String> constants = new LinkedHashMap<>();
    for (Path folder = file.getPath().getParent();
        folder != null && folder.depth() > root.depth();
        folder = folder.getParent()) {
      String[] pair = folder.getName().split("=", 2);
      if (pair.length == 2) {
        String escaped = pair[1].replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B");
        constants.put(pair[0], URLDecoder.decode(escaped, StandardCharsets.UTF_8));
      }
    }
    return new TablePart(inside, file.getLen(), constants, Map.of(), new long[0]);
  }

  public Path file(Path root) {
    return root.suffix(inside);
  }

  /** What the log has changed of the file's content, for a checksum; empty if nothing. */
  public String amendments() {
    return (deleted.length == 0 ? "" : Arrays.toString(deleted))
        + (columns.entrySet().stream().allMatch(column -> column.getKey().equals(column.getValue()))
            ? ""
            : columns.toString());
  }
}
