package dev.edgewise.jobs.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgewise.numerics.Indices;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Settings as they are kept in run.json. A sweep is an object with the one key "!sweep". */
final class SettingsJson {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final String SWEEP = "!sweep";

  private SettingsJson() {}

  static JsonNode write(Setting setting) {
    if (setting instanceof Setting.Scalar scalar) {
      String text = scalar.text();
      if (text == null || text.matches("(?i)true|false")) {
        return text == null ? NODES.nullNode() : NODES.booleanNode(Boolean.parseBoolean(text));
      }
      if (text.matches("-?(0|[1-9]\\d{0,17})")) {
        return NODES.numberNode(Long.parseLong(text));
      }
      return text.matches("-?(0|[1-9]\\d{0,17})(\\.\\d+)?([eE][+-]?\\d{1,2})?")
          ? NODES.numberNode(Double.parseDouble(text))
          : NODES.textNode(text);
    }
    if (setting instanceof Setting.Sequence list) {
      return NODES.arrayNode().addAll(list.items().stream().map(SettingsJson::write).toList());
    }
    ObjectNode object = NODES.objectNode();
    if (setting instanceof Setting.Sweep sweep) {
      ObjectNode inner = object.putObject(SWEEP).put("target_name", sweep.target());
      inner.set("default", write(sweep.standard()));
      inner.set("values", write(new Setting.Sequence(sweep.values(), "")));
    } else {
      ((Setting.Mapping) setting).entries().forEach((key, value) -> object.set(key, write(value)));
    }
    return object;
  }

  static Setting read(JsonNode node, String origin) {
    if (node.has(SWEEP)) {
      JsonNode sweep = node.get(SWEEP);
      return new Setting.Sweep(
          read(sweep.path("default"), origin),
          items(sweep.path("values"), origin),
          sweep.path("target_name").textValue(),
          origin);
    }
    if (node.isObject()) {
      Map<String, Setting> entries = new LinkedHashMap<>();
      node.properties()
          .forEach(entry -> entries.put(entry.getKey(), read(entry.getValue(), origin)));
      return new Setting.Mapping(entries, Map.of(), origin);
    }
    return node.isArray()
        ? new Setting.Sequence(items(node, origin), origin)
        : new Setting.Scalar(node.isNull() ? null : node.asText(), origin);
  }

  private static List<Setting> items(JsonNode array, String origin) {
    return Indices.list(array.size(), n -> read(array.get(n), origin));
  }

  /** The first tree, with whatever it lacks taken from the second. */
  static JsonNode overlay(JsonNode given, JsonNode defaults) {
    if (!given.isObject() || !defaults.isObject() || given.has(SWEEP)) {
      return given.isNull() ? defaults : given;
    }
    ObjectNode merged = given.deepCopy();
    defaults
        .properties()
        .forEach(
            entry ->
                merged.set(
                    entry.getKey(),
                    given.has(entry.getKey())
                        ? overlay(given.get(entry.getKey()), entry.getValue())
                        : entry.getValue()));
    return merged;
  }
}
