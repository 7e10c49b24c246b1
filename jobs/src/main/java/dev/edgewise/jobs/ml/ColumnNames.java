package dev.edgewise.jobs.ml;

import static org.apache.spark.sql.functions.lit;

import dev.edgewise.numerics.Indices;
import dev.edgewise.simulate.Solver;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;

/** The names of a stage's columns. The series and the drive are empty where there is none. */
record ColumnNames(
    String series, String time, String state, String drive, String prediction, List<String> by) {
  /** The key in the prediction's metadata that says whether states are angles. */
  static final String PERIODIC = "edgewise.periodic";

  static ColumnNames of(SeriesColumns stage) {
    return new ColumnNames(
        value(stage, stage.seriesCol(), "series"),
        value(stage, stage.timeCol(), "time"),
        value(stage, stage.stateCol(), "state"),
        stage instanceof NetworkParams network ? value(stage, network.driveCol(), "") : "",
        value(stage, stage.predictionCol(), "prediction"),
        List.of(value(stage, stage.byCols(), new String[0])));
  }

  static <T> T value(Params stage, Param<T> param, T otherwise) {
    return stage.isDefined(param) ? stage.getOrDefault(param) : otherwise;
  }

  /** The column of exactly this name, even if it holds a dot. */
  static Column column(String name) {
    return functions.col("`" + name.replace("`", "``") + "`");
  }

  Column label() {
    return series.isEmpty() ? lit("0") : column(series).cast("string");
  }

  Stream<Column> key() {
    return by.stream().map(name -> functions.trim(column(name).cast("string")));
  }

  /**
   * What the key's columns are called in the table that is fitted, whose own are series, time, node
   * and value.
   */
  List<String> storedKey() {
    Predicate<String> free = name -> name.matches("(?i)(?!(series|time|node|values?)$)\\w+");
    return Indices.list(by.size(), n -> free.test(by.get(n)) ? by.get(n) : "key_" + n);
  }

  Column seconds() {
    return column(time).cast("double");
  }

  WindowSpec inOrder() {
    return Window.partitionBy(Stream.concat(key(), Stream.of(label())).toArray(Column[]::new))
        .orderBy(column(time));
  }

  void require(StructType schema) {
    if (!series.isEmpty()) {
      type(schema, series);
    }
    by.forEach(name -> type(schema, name));
    DataType clock = type(schema, time);
    if (!(clock instanceof NumericType) && !clock.equals(DataTypes.TimestampType)) {
      throw new IllegalArgumentException(
          "The column " + time + " must hold numbers or timestamps, not " + clock.simpleString());
    }
    requireVector(schema, state);
    if (!drive.isEmpty()) {
      requireVector(schema, drive);
    }
  }

  /** The schema of a model's output, once the input has been checked. */
  StructType withPrediction(StructType schema) {
    require(schema);
    if (List.of(schema.fieldNames()).contains(prediction)) {
      throw new IllegalArgumentException("The column " + prediction + " exists already");
    }
    return schema.add(prediction, SQLDataTypes.VectorType());
  }

  static void requireVector(StructType schema, String name) {
    if (!type(schema, name).equals(SQLDataTypes.VectorType())) {
      throw new IllegalArgumentException(
          "The column " + name + " must hold vectors, not " + type(schema, name).simpleString());
    }
  }

  private static DataType type(StructType schema, String name) {
    if (!List.of(schema.fieldNames()).contains(name)) {
      String all = String.join(", ", schema.fieldNames());
      throw new IllegalArgumentException("There is no column " + name + "; the columns are " + all);
    }
    return schema.apply(name).dataType();
  }

  /** The names that a VectorAssembler left on a vector's entries; else the prefix and a number. */
  static List<String> names(StructType schema, String vector, String prefix, int size) {
    AttributeGroup group = AttributeGroup.fromStructField(schema.apply(vector));
    Attribute[] entries =
        group.attributes().isDefined() ? group.attributes().get() : new Attribute[0];
    IntPredicate named = n -> n < entries.length && entries[n].name().isDefined();
    return Indices.list(size, n -> named.test(n) ? entries[n].name().get() : prefix + n);
  }

  /** What {@link NextState} takes. */
  Column[] step() {
    Column now = column(state);
    return new Column[] {
      now,
      functions.lag(now, 1).over(inOrder()),
      drive.isEmpty() ? now : column(drive),
      seconds().minus(functions.lag(seconds(), 1).over(inOrder())),
      functions.lead(seconds(), 1).over(inOrder()).minus(seconds())
    };
  }

  Column asPrediction(Column next, Solver solver) {
    return next.as(
        prediction,
        new MetadataBuilder().putBoolean(PERIODIC, solver.dynamics().periodic()).build());
  }
}
