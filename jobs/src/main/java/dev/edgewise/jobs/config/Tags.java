package dev.edgewise.jobs.config;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The YAML tags that a config may use: ours, and those in the authors' files. */
final class Tags {
  private Tags() {}

  static Setting apply(String tag, Setting setting) {
    if (tag.equals("!sweep") || tag.equals("!coupled-sweep")) {
      return sweep(setting, tag.equals("!coupled-sweep"));
    }
    if (tag.equals("!param")
        && setting instanceof Setting.Mapping block
        && block.entries().get("default") != null) {
      return block.entries().get("default");
    }
    if (tag.matches("!slice|!is-[a-z-]+|tag:yaml.org,2002:(str|int|float|bool|null|seq|map)")) {
      return setting;
    }
    throw setting.fault(
        "the tag "
            + tag.replace("tag:yaml.org,2002:", "!!")
            + " is not supported. The tags are !sweep, !coupled-sweep and !slice");
  }

  private static Setting sweep(Setting setting, boolean coupled) {
    Section block =
        new Section(
            setting instanceof Setting.Sequence
                ? new Setting.Mapping(Map.of("values", setting), Map.of(), setting.origin())
                : setting,
            "the sweep");
    Setting listed = block.raw("values");
    List<Setting> values = listed == null ? range(block) : block.list("values");
    if (values.isEmpty() || (listed != null && block.raw("range") != null)) {
      throw setting.fault("a sweep needs either values or a range, and at least one value");
    }
    String target =
        coupled
            ? block.list("target_name").stream()
                .map(part -> Section.text(part, "target_name"))
                .collect(Collectors.joining("."))
            : null;
    if (target != null && target.isEmpty()) {
      throw setting.fault("a coupled sweep needs a target_name");
    }
    Setting standard = block.raw("default");
    block.ignore("name", "order", "as_type");
    block.finish();
    return new Setting.Sweep(
        standard == null ? values.get(0) : standard, values, target, setting.origin());
  }

  /** As in Python: [stop], [start, stop] or [start, stop, step], without the stop itself. */
  private static List<Setting> range(Section block) {
    List<Setting> bounds = block.list("range");
    if (bounds.isEmpty()) {
      return bounds;
    }
    List<BigDecimal> numbers =
        bounds.stream().map(bound -> BigDecimal.valueOf(Section.number(bound, "range"))).toList();
    BigDecimal start = numbers.size() > 1 ? numbers.get(0) : BigDecimal.ZERO;
    BigDecimal step = numbers.size() > 2 ? numbers.get(2) : BigDecimal.ONE;
    if (numbers.size() > 3 || step.signum() == 0) {
      throw bounds
          .get(0)
          .fault(
              "a range is [stop], [start, stop] or [start, stop, step], with a step that is not"
                  + " zero");
    }
    double count =
        numbers
            .get(Math.min(1, numbers.size() - 1))
            .subtract(start)
            .divide(step, 0, RoundingMode.CEILING)
            .doubleValue();
    if (count > Sweeps.MOST_POINTS) {
      throw bounds.get(0).fault("the sweep is over the limit of " + Sweeps.MOST_POINTS + " points");
    }
    return IntStream.range(0, (int) count)
        .<Setting>mapToObj(
            n ->
                new Setting.Scalar(
                    start
                        .add(step.multiply(BigDecimal.valueOf(n)))
                        .stripTrailingZeros()
                        .toPlainString(),
                    bounds.get(0).origin()))
        .toList();
  }
}
