package dev.edgewise.jobs.ml;

import dev.edgewise.InputException;
import dev.edgewise.jobs.ask.AskJob;
import dev.edgewise.jobs.ask.Query;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.store.KeyRow;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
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
      Cluster cluster = new Cluster(JavaSparkContext.fromSparkContext(spark.sparkContext()));
      Query.Question asked = Query.Question.valueOf(question.toUpperCase(Locale.ROOT));
      Query query = new Query(asked, null, null, null, null, null);
      AskJob.Reply reply = new AskJob(cluster).run(run, query, null);
      List<String> own = reply.header().subList(0, reply.header().size() - by.size());
      StructType schema = new StructType();
      for (String column : own) {
        boolean text = OF_NODES.contains(column) || column.equals("measure");
        schema = schema.add(column, text ? "string" : "double");
      }
      for (String column : KeyRow.columnsBeside(own, by)) {
        schema = schema.add(column, "string");
      }
      List<Row> rows = new ArrayList<>();
      for (List<Object> row : reply.rows()) {
        Object[] cells = row.toArray(new Object[0]);
        for (int c = 0; c < own.size(); c++) {
          cells[c] = cell(cells[c], OF_NODES.contains(own.get(c)), names);
        }
        rows.add(RowFactory.create(cells));
      }
      return spark.createDataFrame(rows, schema);
    } catch (InputException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static @Nullable Object cell(Object value, boolean ofNodes, List<String> names) {
    if (ofNodes) {
      Matcher places = Pattern.compile("\\d+").matcher(value.toString());
      return places.replaceAll(
          place -> Matcher.quoteReplacement(names.get(Integer.parseInt(place.group()))));
    }
    return value instanceof Number number
        ? (Object) number.doubleValue()
        : value.equals("") ? null : value;
  }
}
