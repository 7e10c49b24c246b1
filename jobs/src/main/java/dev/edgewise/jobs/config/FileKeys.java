package dev.edgewise.jobs.config;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.jobs.read.file.Selection;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.layout.ReadOptions;
import dev.edgewise.model.Family;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Reads the keys under Data that say how files are stored. */
final class FileKeys {
  private FileKeys() {}

  static TextForm form(Section data) {
    String encoding = data.text("encoding");
    if (encoding != null
        && !(encoding.matches("\\w[\\w.:+-]*") && Charset.isSupported(canonical(encoding)))) {
      throw data.fault(
          "encoding",
          "there is no code page \""
              + encoding
              + "\". Give one such as windows-1250, windows-1251, shift_jis, gbk or utf-8");
    }
    return new TextForm(
        data.choice("decimal", TextForm.Decimal.AUTO),
        encoding == null ? null : canonical(encoding),
        names(data, "missing"));
  }

  /** Python's spellings, where Java's differ or mean another table. */
  private static String canonical(String encoding) {
    return encoding
        .toLowerCase(Locale.ROOT)
        .replaceFirst("^latin[-_]", "latin")
        .replaceFirst("^mac[-_]?roman$", "x-MacRoman")
        .replaceFirst("^cp(932|936|949|950)$", "ms$1")
        .replaceFirst("^utf[-_]8[-_]sig$", "utf-8")
        .replaceFirst("^utf[-_](16|32)[-_]", "utf-$1")
        .replaceFirst("^koi8_", "koi8-");
  }

  static ReadOptions options(Section data, TextForm form, double dt, Dynamics model) {
    boolean transpose = data.flag("transpose", false) || data.has("samples");
    if (data.flag("transpose", false) && data.has("axes")) {
      throw data.fault("axes", "give --axes or --transpose, and not both");
    }
    if (data.flag("join", false) && data.has("by")) {
      throw data.fault(
          "join",
          "--by reads each file apart from the others, so it cannot --join them. Give one table"
              + " with all of a key's nodes");
    }
    return new ReadOptions(
        form,
        new Selection(
            data.text("sheet"),
            names(data, "variable"),
            names(data, "axes"),
            transpose,
            data.text("node_column"),
            data.has("header") ? data.flag("header", true) : null),
        dt,
        new ReadOptions.Columns(
            names(data, "time_column"),
            names(data, "series_column"),
            transpose ? null : data.text("node_column"),
            names(data, "value_column"),
            names(data, "ignore"),
            names(data, "inputs"),
            data.text("subject"),
            data.text("compare")),
        data.has("day_first") ? data.flag("day_first", false) : null,
        data.has("age") ? data.flag("age", false) : null,
        data.text("samples"),
        ReadOptions.eventsOf(model),
        Family.of(model).exactTimes(),
        data.flag("join", false));
  }

  /** A list, or names with commas between them. */
  static List<String> names(Section data, String key) {
    return data.list(key).stream()
        .flatMap(
            item ->
                data.raw(key) instanceof Setting.Sequence
                    ? Stream.of(Section.text(item, data.name(key)))
                    : Arrays.stream(Section.text(item, data.name(key)).split(",", -1)))
        .map(String::strip)
        .filter(name -> !name.isEmpty())
        .toList();
  }
}
