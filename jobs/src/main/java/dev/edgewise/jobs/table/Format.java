package dev.edgewise.jobs.table;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Storage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;

/** What a file holds. Its first bytes tell, and never its name. */
public enum Format {
  FOLDER("a folder"),
  TEXT("text"),
  PARQUET("Parquet"),
  WORKBOOK("an Excel workbook"),
  NPY("a NumPy array"),
  NPZ("a NumPy archive"),
  MATLAB("a MATLAB file"),
  HDF5("HDF5");

  private static final String HDF5_MARK = "\u0089HDF\r\n";

  /** Reads a file, with a library that may fail in any way on a damaged one. */
  @FunctionalInterface
  public interface Reading<T> {
    T read() throws IOException;
  }

  private final String title;

  Format(String title) {
    this.title = title;
  }

  public static Format of(Storage storage, Path path, String name) throws IOException {
    if (storage.of(path).getFileStatus(path).isDirectory()) {
      return FOLDER;
    }
    String head;
    try (InputStream in = storage.open(path)) {
      head = new String(in.readNBytes(8192), StandardCharsets.ISO_8859_1);
    } catch (FileNotFoundException e) {
      throw new InputException(name + ": cannot be read", e);
    }
    if (IntStream.of(0, 512, 1024, 2048, 4096).anyMatch(at -> head.startsWith(HDF5_MARK, at))) {
      return HDF5;
    } else if (head.startsWith("PK\3\4")) {
      return zipped(head, name);
    } else if (head.startsWith("\u00d0\u00cf\u0011\u00e0")) {
      throw new InputException(
          name + ": this is an old or a password-protected spreadsheet. Save it as .xlsx or CSV");
    } else if (head.matches("(?s)\u0080[\2-\5].*")) {
      throw new InputException(
          name
              + ": this is a Python pickle, which could run code and is never opened. Save the data"
              + " with numpy.save or as Parquet");
    }
    return head.startsWith("PAR1")
        ? PARQUET
        : head.startsWith("\u0093NUMPY")
            ? NPY
            : head.startsWith("MATLAB ") && head.indexOf(0) >= 0 ? MATLAB : TEXT;
  }

  private static Format zipped(String head, String name) {
    int length = head.length() < 30 ? 0 : head.charAt(26) + 256 * head.charAt(27);
    String first =
        head.substring(Math.min(30, head.length()), Math.min(30 + length, head.length()));
    if (first.endsWith(".npy")) {
      return NPZ;
    }
    if (first.matches("\\[Content_Types].*|_rels/.*|docProps/.*|xl/.*|customXml/.*")) {
      return WORKBOOK;
    }
    throw new InputException(
        name
            + ": this is an archive that is neither .xlsx nor .npz, or it is cut short. Unpack it,"
            + " or save the table as CSV");
  }

  public boolean holdsArrays() {
    return compareTo(NPY) >= 0;
  }

  /** The result of a reading, with any failure of it put in the user's terms. */
  public <T> T guarded(String name, Reading<T> reading) {
    try {
      return reading.read();
    } catch (IOException | RuntimeException e) {
      Throwable cause = e;
      while (!(cause instanceof InputException) && cause.getCause() != null) {
        cause = cause.getCause();
      }
      throw cause instanceof InputException known
          ? known
          : cause instanceof OutOfMemoryError
              ? Limits.noRoom(name)
              : new InputException(
                  name
                      + ": not readable as "
                      + title
                      + "; the file may be damaged or cut short ("
                      + Objects.requireNonNullElse(cause.getMessage(), "it ends too soon")
                          .lines()
                          .findFirst()
                          .orElse("")
                      + ")",
                  e);
    } catch (OutOfMemoryError | StackOverflowError e) {
      // The file lied about a size, and what was built from it is garbage by now.
      throw Limits.noRoom(name);
    }
  }
}
