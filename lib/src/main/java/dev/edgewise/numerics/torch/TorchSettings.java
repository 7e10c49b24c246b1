package dev.edgewise.numerics.torch;

import dev.edgewise.InputException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * System properties that DJL reads as it loads. This class names no DJL type, so using it loads
 * none.
 */
public final class TorchSettings {
  private TorchSettings() {}

  /**
   * Turns telemetry off, whatever was set: it would query the cloud metadata address. Downloads are
   * off unless the user has set {@code ai.djl.offline} to false.
   */
  public static synchronized void apply() {
    System.setProperty("OPT_OUT_TRACKING", "true");
    String environment = System.getenv("OPT_OUT_TRACKING");
    if (environment != null && !Boolean.parseBoolean(environment)) {
      // DJL lets the environment win over the property.
      throw new InputException(
          "The environment sets OPT_OUT_TRACKING="
              + environment
              + ", which turns DJL's telemetry on. Unset it.");
    }
    setIfAbsent("ai.djl.offline", "true");
    setIfAbsent("ai.djl.pytorch.num_interop_threads", "1");
    Path home = Path.of(System.getProperty("user.home"));
    if (System.getenv("DJL_CACHE_DIR") == null
        && !(Files.isDirectory(home) && Files.isWritable(home))) {
      String folder = "edgewise-djl-" + System.getProperty("user.name").replaceAll("\\W", "_");
      setIfAbsent(
          "DJL_CACHE_DIR", Path.of(System.getProperty("java.io.tmpdir"), folder).toString());
    }
  }

  /** The threads of one tensor operation. It takes effect only before the engine has loaded. */
  public static void useThreads(int threads) {
    setIfAbsent("ai.djl.pytorch.num_threads", Integer.toString(threads));
  }

  public static boolean telemetryOff() {
    return Boolean.getBoolean("OPT_OUT_TRACKING");
  }

  private static synchronized void setIfAbsent(String key, String value) {
    if (System.getProperty(key) == null) {
      System.setProperty(key, value);
    }
  }
}
