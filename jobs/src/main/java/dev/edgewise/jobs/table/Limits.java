package dev.edgewise.jobs.table;

/** The sizes past which an input is refused. All are far above real use. */
public final class Limits {
  public static final int NODES = 20_000;

  /** Of a table's text, after decompression. */
  public static final long FILE_BYTES = 2L << 30;

  public static final int LINE_BYTES = 4 << 20;

  /** Numbers in one dataset: two gigabytes as doubles. */
  public static final long VALUES = 250_000_000;

  private Limits() {}
}
