package dev.edgewise.jobs.table;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5Reader;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Struct;

/**
 * The matrices of a MATLAB file before version 7.3. The fields of a struct are named as in MATLAB.
 */
final class MatlabArrays implements BufferAllocator {
  private static final Set<MatlabType> OTHER =
      EnumSet.of(
          MatlabType.Cell,
          MatlabType.Character,
          MatlabType.Object,
          MatlabType.Function,
          MatlabType.Opaque);

  private final File file;
  private final String name;
  private double allocated;

  MatlabArrays(File file, String name) {
    this.file = file;
    this.name = name;
  }

  /** Reads headers alone, but for structs, which must be read to be listed. */
  List<StoredArray> list(List<String> others) throws IOException {
    List<StoredArray> arrays = new ArrayList<>();
    MatFile structs =
        read(
            header -> {
              if (header.isComplex() || OTHER.contains(header.getType())) {
                others.add(header.getName() + " holds text, cells, an object or complex numbers");
              } else if (header.getType() != MatlabType.Structure) {
                arrays.add(
                    new StoredArray(
                        header.getName(),
                        header.getDimensions(),
                        true,
                        () ->
                            values(
                                read(again -> again.getName().equals(header.getName()))
                                    .getMatrix(header.getName()))));
              }
              return header.getType() == MatlabType.Structure;
            });
    structs.getEntries().forEach(entry -> addFields(entry.getName(), entry.getValue(), arrays));
    return arrays;
  }

  private static void addFields(String path, Array value, List<StoredArray> arrays) {
    if (value instanceof Struct struct && struct.getNumElements() == 1) {
      struct
          .getFieldNames()
          .forEach(field -> addFields(path + "." + field, struct.get(field), arrays));
    } else if (value instanceof Matrix matrix && !matrix.isComplex()) {
      arrays.add(new StoredArray(path, matrix.getDimensions(), true, () -> values(matrix)));
    }
  }

  private static IntToDoubleFunction values(Matrix matrix) {
    return matrix::getDouble;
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
    Limits.requireHeap(name, 2 * allocated);
    return ByteBuffer.allocate(bytes);
  }

  @Override
  public void release(ByteBuffer buffer) {
    allocated -= buffer.capacity();
  }
}
