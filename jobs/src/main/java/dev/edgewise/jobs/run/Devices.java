package dev.edgewise.jobs.run;

import dev.edgewise.InputException;
import java.io.File;
import java.util.List;
import java.util.Objects;
import java.util.function.IntSupplier;

/** Which device a task trains on. */
final class Devices {
  private Devices() {}

  /** Why a task trains on the CPU though it holds a GPU; empty if it does not. */
  static String warning(String wanted, List<String> assigned, String chosen) {
    return wanted.equals("cpu") || assigned.isEmpty() || !chosen.equals("cpu")
        ? ""
        : "Spark assigned a GPU that DJL cannot see, so chains trained on the CPU while they held"
            + " it. "
            + remedy();
  }

  /**
   * DJL passes over a path without libtorch in silence, and counts GPUs with the system's cudart.
   */
  private static String remedy() {
    String path =
        Objects.requireNonNullElse(
            System.getenv("PYTORCH_LIBRARY_PATH"), System.getProperty("PYTORCH_LIBRARY_PATH", ""));
    String advice =
        "A GPU needs a libtorch for CUDA there, and libcudart.so on LD_LIBRARY_PATH, as in"
            + " submit/gpu.conf";
    for (String place : path.split(File.pathSeparator, -1)) {
      if (new File(place.endsWith("libtorch.so") ? place : place + "/libtorch.so").isFile()) {
        return advice;
      }
    }
    String fault = path.isEmpty() ? " is not set. " : ", " + path + ", has no libtorch.so. ";
    return "PYTORCH_LIBRARY_PATH" + fault + advice;
  }

  /**
   * Picks the device.
   *
   * @param wanted the config's Training.device
   * @param assigned the addresses of the GPUs that Spark gave to the task
   * @param visible the number of GPUs that PyTorch sees; asking loads it
   * @return DJL's name for the device
   */
  static String choose(String wanted, List<String> assigned, IntSupplier visible) {
    if (wanted.equals("cpu")) {
      return "cpu";
    }
    int count = visible.getAsInt();
    // An address that is not an index is a device that the container has to itself.
    int index =
        !assigned.isEmpty()
            ? (assigned.get(0).matches("\\d{1,4}") ? Integer.parseInt(assigned.get(0)) : 0)
            : wanted.startsWith("cuda:") ? Integer.parseInt(wanted.substring("cuda:".length())) : 0;
    if (index < count) {
      return "gpu" + index;
    }
    if (wanted.equals("auto")) {
      return "cpu";
    }
    throw new InputException(
        "Training.device is %s, but PyTorch finds no GPU%s. %s. Or use --device auto or cpu"
            .formatted(wanted, count == 0 ? "" : " number " + index, remedy()));
  }
}
