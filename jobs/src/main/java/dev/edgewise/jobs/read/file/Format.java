package dev.edgewise.jobs.read.file;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Storage;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.Path;

/** What a file holds. Its first bytes tell, and never its name. */
public enum Format {
  FOLDER("a folder"),
  TEXT("text"),
  PARQUET("Parquet"),
  WORKBOOK("an Excel workbook"),
  SORTER("a spike sorter's folder"),
  NPY("a NumPy array"),
  NETCDF("classic NetCDF"),
  NPZ("a NumPy archive"),
  MATLAB("a MATLAB file"),
  HDF5("HDF5");

  private static final String HDF5_MARK = "\u0089HDF\r\n";
  private static final String CUT_SHORT =
      "zip END header not found|.*Expected magic number at tail.*|.*length is too low.*";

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
      return storage.exists(new Path(path, Folders.SPIKE_TIMES)) ? SORTER : FOLDER;
    }
    String head;
    try (InputStream in = storage.open(path)) {
      head = new String(in.readNBytes(8192), StandardCharsets.ISO_8859_1);
    } catch (FileNotFoundException e) {
      throw new InputException(name + ": cannot be read", e);
    }
    Foreign.refuse(head.startsWith("\u001f\u008b") ? unpacked(head) : head, NamedInput.of(name));
    if (IntStream.of(0, 512, 1024, 2048, 4096).anyMatch(at -> head.startsWith(HDF5_MARK, at))) {
      return HDF5;
    } else if (head.startsWith("PK\3\4")) {
      return zipped(head, NamedInput.of(name));
    } else if (head.matches("(?s)CDF[\1\2\5].*")) {
      return NETCDF;
    }
    return head.startsWith("PAR1")
        ? PARQUET
        : head.startsWith("\u0093NUMPY")
            ? NPY
            : head.startsWith("MATLAB ") && head.indexOf(0) >= 0 ? MATLAB : TEXT;
  }

  /** The start of what the head of a gzip file unpacks to. */
  private static String unpacked(String head) {
    try (InputStream in =
        new GZIPInputStream(new ByteArrayInputStream(head.getBytes(StandardCharsets.ISO_8859_1)))) {
      return new String(in.readNBytes(256), StandardCharsets.ISO_8859_1);
    } catch (IOException e) {
      // The reader of text reports it.
      return "";
    }
  }

  private static Format zipped(String head, NamedInput file) {
    int length = head.length() < 30 ? 0 : head.charAt(26) + 256 * head.charAt(27);
    String first = StringUtils.mid(head, 30, length);
    if (first.endsWith(".npy")) {
      return NPZ;
    }
    if (first.matches("\\[Content_Types].*|_rels/.*|docProps/.*|xl/.*|customXml/.*")) {
      return WORKBOOK;
    }
    throw file.fault(
        "this is an archive that is neither .xlsx nor .npz, or it is cut short. Unpack it, or save"
            + " the table as CSV");
  }

  public String title() {
    return title;
  }

  public boolean holdsArrays() {
    return compareTo(SORTER) >= 0;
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
              : new InputException(name + ": " + failure(cause), e);
    } catch (OutOfMemoryError | StackOverflowError e) {
      // The file lied about a size, and what was built from it is garbage by now.
      throw Limits.noRoom(name);
    }
  }

  /**
   * A library's failure does not show that a file is damaged: it may lack one of the format's
   * features.
   */
  private String failure(Throwable cause) {
    String said = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
    if (cause instanceof EOFException || said.matches(CUT_SHORT)) {
      return "the file is cut short, or its end is damaged";
    }
    return NamedInput.filled(
        "Edgewise could not read this as %s (%s). If another program opens it, save it from there"
            + " as CSV or Parquet",
        title, StringUtils.abbreviate(said, 200));
  }
}
