package dev.edgewise.jobs.parquet;

import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;

/**
 * A nullable column of a scalar type, of bytes, or of an array of int, float or double. NaN is
 * stored as null.
 */
public record Column(String name, Class<?> type) {

  Type parquetType() {
    if (type == byte[].class) {
      return Types.optional(PrimitiveTypeName.BINARY).named(name);
    }
    Class<?> element = type.isArray() ? type.getComponentType() : type;
    PrimitiveTypeName primitive =
        switch (element.getSimpleName()) {
          case "int", "Integer" -> PrimitiveTypeName.INT32;
          case "long", "Long" -> PrimitiveTypeName.INT64;
          case "float" -> PrimitiveTypeName.FLOAT;
          case "double", "Double" -> PrimitiveTypeName.DOUBLE;
          case "boolean", "Boolean" -> PrimitiveTypeName.BOOLEAN;
          case "String" -> PrimitiveTypeName.BINARY;
          default -> throw new IllegalArgumentException("No Parquet type for " + type);
        };
    if (type.isArray()) {
      return Types.optionalList().requiredElement(primitive).named(name);
    }
    return (type == String.class
            ? Types.optional(primitive).as(LogicalTypeAnnotation.stringType())
            : Types.optional(primitive))
        .named(name);
  }

  static Column of(ColumnDescriptor stored) {
    Class<?> type =
        switch (stored.getPrimitiveType().getPrimitiveTypeName()) {
          case INT32 -> int.class;
          case INT64 -> long.class;
          case FLOAT -> float.class;
          case DOUBLE -> double.class;
          case BOOLEAN -> boolean.class;
          default -> String.class;
        };
    return new Column(
        stored.getPath()[0], stored.getMaxRepetitionLevel() > 0 ? type.arrayType() : type);
  }
}
