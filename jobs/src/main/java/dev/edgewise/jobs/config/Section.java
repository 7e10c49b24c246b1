package dev.edgewise.jobs.config;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Json;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.jspecify.annotations.Nullable;

/**
 * Reads one block of a config as typed values. It remembers which keys were asked for, so that any
 * other can be refused with the nearest one, and which defaults were used, for the record of the
 * run.
 */
final class Section {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d[\\d_]*\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");

  private final Setting.Mapping block;
  private final String prefix;
  private final Set<String> asked = new LinkedHashSet<>();
  private final Map<String, Object> defaults = new LinkedHashMap<>();
  private final Map<String, Section> children = new LinkedHashMap<>();

  Section(Setting setting, String name) {
    block = mapping(setting, name.isEmpty() ? "a config" : name);
    prefix = name.isEmpty() || name.contains(" ") ? "" : name + ".";
  }

  static Setting.Mapping mapping(Setting setting, String name) {
    if (setting instanceof Setting.Scalar scalar && scalar.text() == null) {
      return Setting.Mapping.empty(setting.origin());
    }
    if (!(setting instanceof Setting.Mapping mapping)) {
      throw setting.fault(name + " must be a block of keys and values");
    }
    return mapping;
  }

  static String text(Setting setting, String name) {
    if (!(setting instanceof Setting.Scalar scalar)
        || scalar.text() == null
        || scalar.text().isEmpty()) {
      throw setting.fault(name + " must be a single value");
    }
    return scalar.text();
  }

  static double number(Setting setting, String name) {
    String text = text(setting, name);
    double value =
        NUMBER.matcher(text).matches() ? Double.parseDouble(text.replace("_", "")) : Double.NaN;
    if (!Double.isFinite(value)) {
      throw setting.fault(name + " must be a number, not \"" + text + "\"");
    }
    return value;
  }

  static boolean flag(Setting setting, String name) {
    String text = text(setting, name);
    if (!text.matches("(?i)true|false|yes|no|on|off")) {
      throw setting.fault(name + " must be true or false, not \"" + text + "\"");
    }
    return text.matches("(?i)true|yes|on");
  }

  /** Letter case, hyphens and underscores do not matter. */
  static <T> T choice(Setting setting, String name, List<T> options, Function<T, String> title) {
    String text = text(setting, name);
    return options.stream()
        .filter(option -> loose(title.apply(option)).equals(loose(text)))
        .findFirst()
        .orElseThrow(
            () ->
                setting.fault(
                    name
                        + " \""
                        + text
                        + "\" is not supported. Choose from: "
                        + options.stream().map(title).collect(Collectors.joining(", "))));
  }

  private static String loose(String text) {
    return text.toLowerCase(Locale.ROOT).replaceAll("[-_]", "");
  }

  String name(String key) {
    return prefix + key;
  }

  Set<String> keys() {
    return block.entries().keySet();
  }

  /** The value as written, even if it is ~; null if the key is absent. */
  @Nullable Setting written(String key) {
    asked.add(key);
    return block.entries().get(key);
  }

  /** The value; null if the key is absent or ~. */
  @Nullable Setting raw(String key) {
    Setting value = written(key);
    return value instanceof Setting.Scalar scalar && scalar.text() == null ? null : value;
  }

  boolean has(String key) {
    return raw(key) != null;
  }

  void ignore(String... keys) {
    asked.addAll(List.of(keys));
  }

  InputException fault(String key, String cause) {
    return new InputException(block.placeOf(key) + ": " + cause);
  }

  /** Records the default of a key that is read some other way. */
  void assumed(String key, Object value) {
    defaults.put(key, value);
  }

  Section section(String key) {
    Setting value = raw(key);
    return children.computeIfAbsent(
        key,
        name ->
            new Section(value == null ? Setting.Mapping.empty(block.origin()) : value, name(key)));
  }

  /** The items of a list; a single value is a list of one. */
  List<Setting> list(String key) {
    Setting value = raw(key);
    return value == null
        ? List.of()
        : value instanceof Setting.Sequence list ? list.items() : List.of(value);
  }

  @Nullable String text(String key) {
    Setting value = raw(key);
    return value == null ? null : text(value, name(key));
  }

  private <T> T read(String key, T otherwise, Object shown, Function<Setting, T> reader) {
    Setting value = raw(key);
    if (value == null && !(shown instanceof Double number && number.isNaN())) {
      defaults.put(key, shown);
    }
    return value == null ? otherwise : reader.apply(value);
  }

  boolean flag(String key, boolean otherwise) {
    return read(key, otherwise, otherwise, value -> flag(value, name(key)));
  }

  <E extends Enum<E>> E choice(String key, E otherwise) {
    Function<E, String> title = option -> option.name().toLowerCase(Locale.ROOT);
    return read(
        key,
        otherwise,
        title.apply(otherwise),
        value ->
            choice(
                value,
                name(key),
                List.of(otherwise.getDeclaringClass().getEnumConstants()),
                title));
  }

  double number(String key, double otherwise) {
    return number(key, otherwise, value -> true, "");
  }

  double positive(String key, double otherwise) {
    return number(key, otherwise, value -> value > 0, "positive");
  }

  double nonNegative(String key, double otherwise) {
    return number(key, otherwise, value -> value >= 0, "zero or more");
  }

  double number(String key, double otherwise, DoublePredicate valid, String requirement) {
    return read(
        key,
        otherwise,
        otherwise,
        setting -> {
          double value = number(setting, name(key));
          if (!valid.test(value)) {
            throw setting.fault(
                name(key) + " must be " + requirement + ", not " + text(setting, key));
          }
          return value;
        });
  }

  /** A default outside the range stands for "auto", which may also be written. */
  long whole(String key, long otherwise, long least, long most) {
    boolean automatic = otherwise < least;
    return read(
        key,
        otherwise,
        automatic ? "auto" : otherwise,
        setting -> {
          String text = text(setting, name(key));
          if (automatic && text.equalsIgnoreCase("auto")) {
            return otherwise;
          }
          double value = number(setting, name(key));
          if (value != Math.rint(value) || value < (double) least || value > (double) most) {
            throw setting.fault(
                name(key)
                    + " must be a whole number from "
                    + least
                    + " to "
                    + most
                    + ", not "
                    + text);
          }
          return new BigDecimal(text.replace("_", "")).longValue();
        });
  }

  int count(String key, int otherwise, int least, int most) {
    return (int) whole(key, otherwise, least, most);
  }

  /** Refuses the first key, here or in a block inside, that nothing asked for. */
  void finish() {
    for (String key : keys()) {
      if (!asked.contains(key)) {
        String nearest =
            asked.stream()
                .min(
                    Comparator.comparingInt(
                        known ->
                            LevenshteinDistance.getDefaultInstance()
                                .apply(
                                    loose(known),
                                    loose(key.substring(0, Math.min(60, key.length()))))))
                .orElse(null);
        throw fault(
            key,
            "unknown key "
                + name(key)
                + (nearest == null
                    ? "; this block takes none"
                    : ". Did you mean " + name(nearest) + "?"));
      }
    }
    children.values().forEach(Section::finish);
  }

  /** The defaults that were used, as a tree. */
  ObjectNode defaults() {
    ObjectNode tree = JsonNodeFactory.instance.objectNode();
    defaults.forEach((key, value) -> tree.set(key, Json.MAPPER.valueToTree(value)));
    children.forEach(
        (key, child) -> {
          ObjectNode inner = child.defaults();
          if (!inner.isEmpty()) {
            tree.set(key, inner);
          }
        });
    return tree;
  }
}
