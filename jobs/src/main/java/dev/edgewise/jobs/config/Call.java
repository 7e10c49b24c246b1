package dev.edgewise.jobs.config;

import dev.edgewise.infer.neural.Signature;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A PyTorch function in a config: a bare name, or a block of name, args and kwargs. */
final class Call {
  private final Section block;
  private final String what;

  Call(Setting setting, String what) {
    this.what = what;
    block =
        new Section(
            setting instanceof Setting.Mapping
                ? setting
                : new Setting.Mapping(Map.of("name", setting), Map.of(), setting.origin()),
            what);
  }

  <T extends Signature> T kind(T[] options, Map<String, String> aliases) {
    Setting name = block.raw("name");
    if (name == null) {
      throw block.fault("name", what + " needs a name");
    }
    String text = Section.text(name, what);
    return Section.choice(
        new Setting.Scalar(
            aliases.getOrDefault(text.toLowerCase(Locale.ROOT), text), name.origin()),
        what,
        List.of(options),
        Signature::title);
  }

  Section keywords() {
    return block.section("kwargs");
  }

  /** The value of each argument, from args by position, from kwargs by name, or by default. */
  Map<String, Double> arguments(Signature signature) {
    Map<String, Double> values = signature.defaults();
    List<String> names = List.copyOf(values.keySet());
    List<Setting> positional = block.list("args");
    if (positional.size() > names.size()) {
      throw block.fault(
          "args",
          signature.title()
              + " takes "
              + (names.isEmpty() ? "no arguments" : "only " + String.join(" and ", names)));
    }
    keywords().ignore("inplace");
    for (int n = 0; n < names.size(); n++) {
      String name = names.get(n);
      Setting given = n < positional.size() ? positional.get(n) : keywords().raw(name);
      if (given != null) {
        List<String> words = List.of("none", "tanh");
        values.put(
            name,
            name.equals("approximate")
                ? words.indexOf(Section.choice(given, name, words, word -> word))
                : Section.number(given, name));
      } else if (values.getOrDefault(name, 0.0).isNaN()) {
        throw block.fault("name", signature.title() + " needs the argument " + name);
      }
    }
    return values;
  }

  void finish() {
    block.finish();
  }
}
