package dev.edgewise.jobs.table;

import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.util.regex.Pattern;
import org.mozilla.universalchardet.UniversalDetector;

/**
 * Tells the code page of text that is not Unicode. No such guess is certain, so each comes with a
 * note.
 */
final class CodePage {
  private static final Charset WESTERN = Charset.forName("windows-1252");

  /** What no Western language writes: three accents in a row, or a symbol within a word. */
  private static final Pattern FOREIGN =
      Pattern.compile(
          "[^\\p{ASCII}]{3}|\ufffd|[\u00a3-\u00aa\u00ac-\u00af\u00b1\u00b3\u00b6\u00b8\u00b9\u00bc-\u00be\u0192\u2020\u2021\u02c6\u2030\u02dc\u0178]\\p{L}");

  private static final int SAMPLE_BYTES = 8192;

  /** The words that have a byte outside ASCII. */
  private final ByteArrayOutputStream words = new ByteArrayOutputStream();

  private final ByteArrayOutputStream word = new ByteArrayOutputStream();
  private boolean accented;

  void see(byte value) {
    if (value < 0 || value >= '@' || (accented && value >= '0' && value <= '9')) {
      accented |= value < 0;
      word.write(value);
    } else if (word.size() > 0) {
      if (accented && words.size() < SAMPLE_BYTES) {
        words.writeBytes(word.toByteArray());
        words.write(' ');
      }
      word.reset();
      accented = false;
    }
  }

  /** Whether every byte was ASCII. */
  boolean plain() {
    return words.size() == 0 && !accented;
  }

  Charset guess() {
    if (!FOREIGN.matcher(words.toString(WESTERN)).find()) {
      return WESTERN;
    }
    UniversalDetector detector = new UniversalDetector();
    // The detector makes up its mind only on a page of text.
    for (int fed = 0; fed < SAMPLE_BYTES; fed += words.size()) {
      detector.handleData(words.toByteArray());
    }
    detector.dataEnd();
    String found = detector.getDetectedCharset();
    return found != null && Charset.isSupported(found) ? Charset.forName(found) : WESTERN;
  }

  /** Some of the text as a code page spells it. */
  String example(Charset charset) {
    String text = words.toString(charset).strip();
    return text.substring(0, Math.min(30, text.length()));
  }
}
