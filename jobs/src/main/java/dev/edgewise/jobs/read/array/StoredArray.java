package dev.edgewise.jobs.read.array;

import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * An array in a file, not read yet. A group is one without axes, so that it can have attributes.
 *
 * @param name its path, with {1}, {2}... for the elements of a MATLAB cell array
 * @param shape as the program that wrote it shows it
 * @param columnMajor whether the first index runs fastest in {@code values}
 * @param words whether it holds text
 * @param dimensions the name of each axis; empty if they have none
 * @param attributes as text, with spaces between the elements of a list
 */
record StoredArray(
    String name,
    int[] shape,
    boolean columnMajor,
    boolean words,
    Format.Reading<Values> values,
    List<String> dimensions,
    Map<String, String> attributes) {
  StoredArray(
      String name, int[] shape, boolean columnMajor, boolean words, Format.Reading<Values> values) {
    this(name, shape, columnMajor, words, values, List.of(), Map.of());
  }

  /** A MATLAB cell array of words. */
  static StoredArray ofWords(String name, int count, IntFunction<String> words) {
    return new StoredArray(name, new int[] {count}, true, true, () -> Values.words(words));
  }

  StoredArray with(String otherName, Format.Reading<Values> others) {
    return new StoredArray(otherName, shape, columnMajor, words, others, dimensions, attributes);
  }

  /** The lengths of the axes that are longer than one. */
  int[] axes() {
    return Arrays.stream(shape).filter(length -> length != 1).toArray();
  }

  /** Their names, if they have any. */
  List<String> axisNames() {
    return IntStream.range(0, dimensions.size())
        .filter(d -> shape[d] != 1)
        .mapToObj(dimensions::get)
        .toList();
  }

  double size() {
    return Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  boolean vector(int length) {
    return Arrays.equals(axes(), new int[] {length});
  }

  /** The path of its group or struct, with the closing slash. */
  String parent() {
    return name.substring(0, name.lastIndexOf('/') + 1);
  }

  String leaf() {
    return name.substring(parent().length());
  }

  /** The name that it shares with the other elements of its cell array. */
  String family() {
    return name.replaceAll("\\{\\d+}", "");
  }

  boolean has(String key) {
    return attributes.containsKey(key);
  }

  /** Empty if it has no such attribute. */
  String attribute(String key) {
    return attributes.getOrDefault(key, "");
  }

  /** All its elements as text. */
  List<String> texts(Contents file) throws IOException {
    file.requireCells(size(), 1);
    return Indices.list((int) size(), values.read()::text);
  }

  double[] numbers(Contents file) throws IOException {
    file.requireNumbers(size());
    return size() == 0 ? new double[0] : Dense.vector((int) size(), values.read()::number);
  }

  String writtenShape() {
    return Arrays.stream(shape).mapToObj(Integer::toString).collect(Collectors.joining(" x "));
  }

  @Override
  public String toString() {
    return name + " (" + writtenShape() + ")";
  }
}
