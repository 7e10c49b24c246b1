package dev.edgewise.jobs.config;

import dev.edgewise.InputException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.DocumentStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/**
 * Builds settings from YAML's events. No tag ever names a class, and aliases are counted in full.
 */
final class YamlTree {
  static final int LARGEST_FILE = 2 << 20;
  static final int DEEPEST = 32;
  static final int MOST_VALUES = 500_000;

  private record Anchored(Setting setting, int size, int height) {}

  private final Iterator<Event> events;
  private final IntFunction<String> origin;
  private final Map<String, Anchored> anchors = new HashMap<>();
  private int size;
  private int deepest;

  private YamlTree(String text, IntFunction<String> origin) {
    this.origin = origin;
    events =
        new Parse(LoadSettings.builder().setCodePointLimit(2 * LARGEST_FILE).build())
            .parseString(text)
            .iterator();
  }

  /** The origin turns a line number into the words that name the place. */
  static Setting parse(String text, IntFunction<String> origin) {
    try {
      return new YamlTree(text, origin).document();
    } catch (MarkedYamlEngineException e) {
      throw new InputException(
          origin.apply(e.getProblemMark().map(mark -> mark.getLine() + 1).orElse(1))
              + ": not valid YAML: "
              + String.valueOf(e.getProblem()).strip(),
          e);
    } catch (YamlEngineException | IllegalArgumentException e) {
      throw new InputException(
          origin.apply(1)
              + ": not valid YAML: "
              + String.valueOf(e.getMessage()).lines().findFirst().orElse(""),
          e);
    }
  }

  private Setting document() {
    Setting result = null;
    while (events.hasNext()) {
      Event event = events.next();
      if (event instanceof DocumentStartEvent) {
        Setting next = node(events.next(), 0);
        if (result != null && !(next instanceof Setting.Scalar scalar && scalar.text() == null)) {
          throw next.fault("a config is one YAML document, and this is a second");
        }
        result = result == null ? next : result;
      }
    }
    return result == null ? new Setting.Scalar(null, origin.apply(1)) : result;
  }

  private Setting node(Event event, int depth) {
    String place = origin.apply(event.getStartMark().map(mark -> mark.getLine() + 1).orElse(1));
    if (event instanceof AliasEvent alias) {
      Anchored anchored = anchors.get(alias.getAlias().getValue());
      if (anchored == null) {
        throw new InputException(
            place
                + ": the alias *"
                + alias.getAlias().getValue()
                + " has no finished anchor before it");
      }
      count(anchored.size, depth + anchored.height, place);
      return anchored.setting;
    }
    int before = size;
    int outer = deepest;
    deepest = depth;
    count(1, depth, place);
    Setting setting;
    Optional<String> tag;
    if (event instanceof ScalarEvent scalar) {
      setting =
          new Setting.Scalar(
              scalar.isPlain() && scalar.getValue().matches("|~|null|Null|NULL")
                  ? null
                  : scalar.getValue(),
              place);
      tag = scalar.getTag();
    } else {
      setting = event instanceof MappingStartEvent ? mapping(depth, place) : sequence(depth, place);
      tag = ((CollectionStartEvent) event).getTag();
    }
    Setting tagged = tag.isPresent() ? Tags.apply(tag.get(), setting) : setting;
    if (tagged instanceof Setting.Sweep sweep) {
      count(sweep.values().size(), depth, place);
    }
    ((NodeEvent) event)
        .getAnchor()
        .ifPresent(
            anchor ->
                anchors.put(
                    anchor.getValue(), new Anchored(tagged, size - before, deepest - depth)));
    deepest = Math.max(outer, deepest);
    return tagged;
  }

  private void count(int values, int depth, String place) {
    size += values;
    deepest = Math.max(deepest, depth);
    if (depth > DEEPEST || size > MOST_VALUES) {
      throw new InputException(
          place
              + (depth > DEEPEST
                  ? ": the nesting is over the limit of " + DEEPEST + " levels"
                  : ": with its aliases expanded, the config is over the limit of "
                      + MOST_VALUES
                      + " values"));
    }
  }

  private Setting sequence(int depth, String place) {
    List<Setting> items = new ArrayList<>();
    for (Event event = events.next();
        !(event instanceof CollectionEndEvent);
        event = events.next()) {
      items.add(node(event, depth + 1));
    }
    return new Setting.Sequence(items, place);
  }

  private Setting mapping(int depth, String place) {
    Map<String, Setting> entries = new LinkedHashMap<>();
    Map<String, String> places = new HashMap<>();
    for (Event event = events.next();
        !(event instanceof CollectionEndEvent);
        event = events.next()) {
      Setting key = node(event, depth + 1);
      if (!(key instanceof Setting.Scalar scalar) || scalar.text() == null) {
        throw key.fault("a key must be a name");
      }
      Setting value = node(events.next(), depth + 1);
      if (scalar.text().equals("<<") && value instanceof Setting.Mapping merged) {
        merged.entries().forEach(entries::putIfAbsent);
      } else if (places.put(scalar.text(), key.origin()) == null) {
        entries.put(scalar.text(), value);
      } else {
        throw key.fault("the key " + scalar.text() + " appears twice");
      }
    }
    return new Setting.Mapping(entries, places, place);
  }
}
