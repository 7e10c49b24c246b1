package dev.edgewise.jobs.config;

import dev.edgewise.dynamics.Events;
import dev.edgewise.jobs.input.ReadOptions;
import dev.edgewise.jobs.table.TextForm;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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
        encoding == null ? null : canonical(encoding));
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

  static ReadOptions options(Section data, TextForm form, double dt, @Nullable Events events) {
    return new ReadOptions(
        form,
        data.flag("transpose", false),
        dt,
        data.text("time_column"),
        names(data, "series_column"),
        names(data, "ignore"),
        names(data, "inputs"),
        data.text("sheet"),
        data.text("variable"),
        data.has("day_first") ? data.flag("day_first", false) : null,
        events,
        data.text("subject"),
        data.text("compare"));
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
