package dev.edgewise.jobs.read.array;

import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Limits;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5Reader;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.Char;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Opaque;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Sparse;
import us.hebi.matlab.mat.types.Struct;

/** The matrices of a MATLAB file before version 7.3, also within structs and cell arrays. */
final class MatlabArrays implements BufferAllocator {
  private static final Set<MatlabType> OTHER =
      EnumSet.of(MatlabType.Character, MatlabType.Object, MatlabType.Function, MatlabType.Opaque);
  private static final int HEADER_BYTES = 128;

  /** The classes of the objects that hold recordings. */
  static final Pattern TABLE = Pattern.compile("(time)?table|timeseries");

  private final File file;
  private final Contents contents;
  private double allocated;

  MatlabArrays(File file, Contents contents) {
    this.file = file;
    this.contents = contents;
  }

  /** Reads headers alone, but for structs and cell arrays, which must be read to be listed. */
  void list() throws IOException {
    requireWhole();
    read(this::note).getEntries().forEach(entry -> add(entry.getName(), entry.getValue()));
  }

  /** Lists a variable, and says whether it must be read for that. */
  private boolean note(Mat5Reader.EntryHeader header) {
    String name = header.getName();
    MatlabType type = header.getType();
    boolean nested = type == MatlabType.Structure || type == MatlabType.Cell;
    noteComplex(name, header.isComplex(), header.getDimensions());
    if (header.isComplex() || OTHER.contains(type)) {
      contents.unreadable.add(
          name + " holds text, complex numbers or an object. Export a table with writetable");
    } else if (!nested) {
      Format.Reading<Values> values =
          () -> values(read(again -> again.getName().equals(name)).getMatrix(name));
      contents.add(new StoredArray(name, header.getDimensions(), true, false, values));
    }
    return nested || type == MatlabType.Opaque;
  }

  /** The library would ask for the memory that a variable claims before it finds the file's end. */
  private void requireWhole() throws IOException {
    try (RandomAccessFile in = new RandomAccessFile(file, "r")) {
      in.seek(HEADER_BYTES - 2);
      boolean little = in.readShort() == ('I' << 8 | 'M');
      long at = HEADER_BYTES;
      while (at < in.length()) {
        in.seek(at + 4);
        int bytes = in.readInt();
        at += 8 + Integer.toUnsignedLong(little ? Integer.reverseBytes(bytes) : bytes);
      }
      if (at > in.length()) {
        throw new EOFException();
      }
    }
  }

  private void add(String path, Array value) {
    int count = value.getNumElements();
    // An object is a structure too.
    if (value instanceof Opaque object && TABLE.matcher(object.getClassName()).matches()) {
      contents.rivals.add(path + " is a " + object.getClassName());
    } else if (value instanceof Struct struct) {
      for (int n = 0; n < count; n++) {
        for (String field : struct.getFieldNames()) {
          add(path + (count == 1 ? "" : "{" + (n + 1) + "}") + "/" + field, struct.get(field, n));
        }
      }
    } else if (value instanceof Cell cell) {
      if (IntStream.range(0, count).allMatch(n -> cell.get(n) instanceof Char)) {
        contents.add(StoredArray.ofWords(path, count, n -> cell.getChar(n).getString()));
      } else {
        IntStream.range(0, count).forEach(n -> add(path + "{" + (n + 1) + "}", cell.get(n)));
      }
    } else if (value instanceof Matrix matrix && !matrix.isComplex()) {
      contents.add(
          new StoredArray(path, matrix.getDimensions(), true, false, () -> values(matrix)));
    } else {
      noteComplex(path, value instanceof Matrix, value.getDimensions());
    }
  }

  private void noteComplex(String path, boolean complex, int[] shape) {
    if (complex && Arrays.stream(shape).filter(length -> length > 1).count() > 1) {
      contents.rivals.add(path + " holds complex numbers");
    }
  }

  private static Values values(Matrix matrix) {
    int rows = matrix.getNumRows();
    return matrix instanceof Sparse ? n -> matrix.getDouble(n % rows, n / rows) : matrix::getDouble;
  }

  private MatFile read(Mat5Reader.EntryFilter filter) throws IOException {
    try (Source source = Sources.openStreamingFile(file)) {
      return Mat5.newReader(source)
          .disableSubsystemProcessing()
          .setBufferAllocator(this)
          .setEntryFilter(filter)
          .readMat();
    }
  }

  /** On the heap, where the size that a file claims can be checked. */
  @Override
  public ByteBuffer allocate(int bytes) {
    allocated += bytes;
    Limits.requireHeap(contents.name(), 2 * allocated);
    return ByteBuffer.allocate(bytes);
  }

  @Override
  public void release(ByteBuffer buffer) {
    allocated -= buffer.capacity();
  }
}
