package dev.edgewise.jobs.read.file;

import dev.edgewise.InputException;
import dev.edgewise.MachineFault;

/** The sizes past which an input is refused. All are far above real use. */
public final class Limits {
  public static final int NODES = 250_000;

  /** With several variables each: as many as are sampled in one piece. */
  public static final int GROUPED_NODES = 200;

  /** Of a grid or a city, whose models are dense. */
  public static final int PLACES = 20_000;

  /** Of a table's text, after decompression. */
  public static final long FILE_BYTES = 2L << 30;

  public static final int LINE_BYTES = 8 << 20;

  /** The characters in a cell of text, and so in a name. */
  public static final int NAME_LENGTH = 4096;

  /** Numbers in one dataset: two gigabytes as doubles. */
  public static final long VALUES = 250_000_000;

  /** The heap that one value takes while a file is read. */
  private static final int VALUE_BYTES = 20;

  /** Measurements never shrink by more than this factor. */
  private static final int COMPRESSION = 100;

  private Limits() {}

  /** Refuses a table or an array that is over the limits, or that the heap cannot hold. */
  public static void requireRoom(String place, double rows, long nodes) {
    if (nodes > NODES || rows * (double) nodes > (double) VALUES) {
      throw new InputException(
          place + ": the data are over the limit of " + NODES + " nodes or " + VALUES + " values");
    }
    requireHeap(place, rows * (double) (VALUE_BYTES * nodes + 400));
  }

  public static void requireHeap(String place, double bytes) {
    if (bytes > (double) Runtime.getRuntime().maxMemory()) {
      throw noRoom(place);
    }
  }

  /**
   * On the driver this refuses the input. On an executor it is that machine's fault, as the cause
   * shows.
   */
  public static InputException noRoom(String place) {
    return new InputException(
        place + ": the data do not fit in memory. Raise spark.driver.memory",
        new MachineFault(
            place + " does not fit in an executor's memory. Raise spark.executor.memory", null));
  }

  /**
   * Refuses a file that has unpacked to more than {@code largest} bytes, or that is swelling past
   * the heap.
   */
  public static void requireSize(String name, long stored, long unpacked, long largest) {
    if (unpacked > largest) {
      throw new InputException(name + ": the file is over the limit of " + (largest >> 20) + " MB");
    }
    if (unpacked > COMPRESSION * stored && unpacked > Runtime.getRuntime().maxMemory() / 4) {
      String cause =
          ": the file unpacks to over "
              + COMPRESSION
              + " times its size, and does not fit in memory";
      throw new InputException(name + cause + ". Raise spark.driver.memory");
    }
  }
}
