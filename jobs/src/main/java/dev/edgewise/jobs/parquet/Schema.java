package dev.edgewise.jobs.parquet;

import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.apache.commons.lang3.function.Failable;
import org.apache.parquet.schema.MessageType;

/** The columns of a table, and how a row object maps to their values. */
public record Schema<T>(
    List<Column> columns, Function<T, Object[]> toValues, Function<Object[], T> fromValues) {

  /** For rows that are the arrays of their values. */
  public static Schema<Object[]> of(List<Column> columns) {
    return new Schema<>(columns, row -> row, row -> row);
  }

  /** A column for each component of a record, named in snake case. */
  public static <T extends Record> Schema<T> of(Class<T> type) {
    RecordComponent[] components = type.getRecordComponents();
    Method[] accessors =
        Arrays.stream(components).map(RecordComponent::getAccessor).toArray(Method[]::new);
    Class<?>[] types =
        Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new);
    Constructor<T> constructor = Failable.get(() -> type.getDeclaredConstructor(types));
    constructor.setAccessible(true);
    Method.setAccessible(accessors, true);
    return new Schema<>(
        Arrays.stream(components).map(Schema::column).toList(),
        row -> Failable.get(() -> values(row, accessors)),
        values -> Failable.get(() -> constructor.newInstance(values)));
  }

  private static Column column(RecordComponent component) {
    String name = component.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
    return new Column(name, component.getType());
  }

  private static Object[] values(Object row, Method[] accessors)
      throws ReflectiveOperationException {
    Object[] values = new Object[accessors.length];
    for (int c = 0; c < values.length; c++) {
      values[c] = accessors[c].invoke(row);
    }
    return values;
  }

  public List<String> names() {
    return columns.stream().map(Column::name).toList();
  }

  MessageType messageType() {
    return new MessageType("edgewise", columns.stream().map(Column::parquetType).toList());
  }
}
