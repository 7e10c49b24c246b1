package dev.edgewise.jobs.read.file;

import com.ibm.icu.text.CharsetDetector;
import com.ibm.icu.text.CharsetMatch;
import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Storage;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.commons.io.input.ProxyInputStream;
import org.apache.commons.io.input.ProxyReader;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** A text file, gzipped or not, whose size and lines are within the limits. */
public final class TextFile {
  private static final int SAMPLE_BYTES = 1 << 18;

  /** ICU's confidence in UTF-16 when nothing speaks for it, and in UTF-8 for plain ASCII. */
  private static final int NO_EVIDENCE = 10;

  private static final int PLAIN = 15;

  private final Storage storage;
  private final Path path;
  private final String name;
  private final long largest;
  private final long stored;
  private final Charset charset;
  private final List<String> notes = new ArrayList<>();

  /** The encoding is the user's word for that of text which is not Unicode, or null. */
  public TextFile(Storage storage, Path path, String name, long largest, @Nullable String encoding)
      throws IOException {
    this.storage = storage;
    this.path = path;
    this.name = name;
    this.largest = largest;
    if (!storage.exists(path) || storage.of(path).getFileStatus(path).isDirectory()) {
      throw new InputException(
          name + (storage.exists(path) ? ": this is a folder, not a file" : ": no such file"));
    }
    stored = storage.of(path).getFileStatus(path).getLen();
    Limits.requireSize(name, stored, stored, largest);
    try (InputStream in = bytes()) {
      // Its guesses among code pages need prose, and so fail on tables.
      int least = encoding == null ? NO_EVIDENCE : PLAIN;
      String found =
          Arrays.stream(new CharsetDetector().setText(in.readNBytes(SAMPLE_BYTES)).detectAll())
              .filter(match -> match.getName().startsWith("UTF") && match.getConfidence() > least)
              .map(CharsetMatch::getName)
              .findFirst()
              .orElse(Objects.requireNonNullElse(encoding, "windows-1252"));
      charset = Charset.forName(found);
    }
    if (encoding == null && !charset.name().startsWith("UTF")) {
      String remedy = ". If a name is garbled, give --encoding with the file's code page";
      notes.add(name + " is not UTF-8, and was read as " + charset + remedy);
    }
  }

  public List<String> notes() {
    return notes;
  }

  /** The text, after any byte-order mark. */
  public BufferedReader open() throws IOException {
    BufferedReader reader =
        new BufferedReader(
            new ProxyReader(
                charset.name().startsWith("UTF")
                    ? new InputStreamReader(bytes(), charset.newDecoder())
                    : new InputStreamReader(bytes(), charset)) {
              @Override
              protected void handleIOException(IOException failure) throws IOException {
                throw explained(failure);
              }
            },
            1 << 16);
    reader.mark(1);
    if (reader.read() != 0xFEFF) {
      reader.reset();
    }
    return reader;
  }

  private InputStream bytes() throws IOException {
    try {
      InputStream in = storage.open(path);
      in.mark(2);
      boolean gzip = in.read() == 0x1f && in.read() == 0x8b;
      in.reset();
      return new Limited(gzip ? new GZIPInputStream(in, 1 << 16) : in);
    } catch (IOException e) {
      throw explained(e);
    }
  }

  private IOException explained(IOException failure) {
    if (failure instanceof ZipException || failure instanceof EOFException) {
      throw new InputException(name + ": the gzip data are damaged or cut short", failure);
    } else if (failure instanceof CharacterCodingException) {
      String remedy = ". Give --encoding with its code page, such as windows-1252";
      throw new InputException(name + ": some of the text is not " + charset + remedy, failure);
    } else if (failure instanceof FileNotFoundException) {
      throw new InputException(name + ": cannot be read", failure);
    }
    return failure;
  }

  /** Stops at the first byte that is past a limit. */
  private final class Limited extends ProxyInputStream {
    private long total;
    private long line = 1;
    private int length;

    Limited(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] bytes) throws IOException {
      return read(bytes, 0, bytes.length);
    }

    @Override
    public int read(byte[] bytes, int from, int most) throws IOException {
      int count = super.read(bytes, from, most);
      for (int at = from; at < from + count; at++) {
        line += bytes[at] == '\n' ? 1 : 0;
        length = bytes[at] == '\n' || bytes[at] == '\r' ? 0 : length + 1;
      }
      total += Math.max(0, count);
      Limits.requireSize(name, stored, total, largest);
      if (length > Limits.LINE_BYTES) {
        int megabytes = Limits.LINE_BYTES >> 20;
        throw NamedInput.of(name).fault(line, "the line is over the limit of %s MB", megabytes);
      }
      return count;
    }

    @Override
    protected void handleIOException(IOException failure) throws IOException {
      throw explained(failure);
    }
  }
}
