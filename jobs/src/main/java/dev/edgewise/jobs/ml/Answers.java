package dev.edgewise.jobs.ml;

import dev.edgewise.InputException;
import dev.edgewise.jobs.ask.AskJob;
import dev.edgewise.jobs.ask.Query;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.store.KeyRow;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The table of a question, as a DataFrame. */
final class Answers {
  private static final Set<String> OF_NODES = Set.of("node", "source", "target", "via");

  private Answers() {}

  /** The run calls each node by its place among the names. */
  static Dataset<Row> of(String run, List<String> names, List<String> by, String question) {
    SparkSession spark = SparkSession.active();
    try {
      AskJob.Reply reply =
          new AskJob(new Cluster(JavaSparkContext.fromSparkContext(spark.sparkContext())))
              .run(
                  run,
                  new Query(
                      Query.Question.valueOf(question.toUpperCase(Locale.ROOT)),
                      null,
                      null,
                      null,
                      null,
                      null),
                  null);
      List<String> own = reply.header().subList(0, reply.header().size() - by.size());
      StructType schema = new StructType();
      for (String column : own) {
        schema =
            schema.add(
                column,
                OF_NODES.contains(column) || column.equals("measure") ? "string" : "double");
      }
      for (String column : KeyRow.columnsBeside(own, by)) {
        schema = schema.add(column, "string");
      }
      return spark.createDataFrame(
          reply.rows().stream()
              .map(
                  row ->
                      RowFactory.create(
                          IntStream.range(0, row.size())
                              .mapToObj(
                                  c ->
                                      c >= own.size()
                                          ? row.get(c)
                                          : cell(row.get(c), OF_NODES.contains(own.get(c)), names))
                              .toArray()))
              .toList(),
          schema);
    } catch (InputException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static @Nullable Object cell(Object value, boolean ofNodes, List<String> names) {
    if (ofNodes) {
      return Pattern.compile("\\d+")
          .matcher(value.toString())
          .replaceAll(
              place -> Matcher.quoteReplacement(names.get(Integer.parseInt(place.group()))));
    }
    return value instanceof Number number
        ? (Object) number.doubleValue()
        : value.equals("") ? null : value;
  }
}
