package dev.edgewise.jobs.run;

import dev.edgewise.InputException;
import java.io.File;
import java.util.List;
import java.util.Objects;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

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
    boolean found =
        Stream.of(path.split(File.pathSeparator))
            .map(
                place ->
                    place.endsWith("libtorch.so")
                        ? new File(place)
                        : new File(place, "libtorch.so"))
            .anyMatch(File::isFile);
    return (found
            ? ""
            : path.isEmpty()
                ? "PYTORCH_LIBRARY_PATH is not set. "
                : "PYTORCH_LIBRARY_PATH, " + path + ", has no libtorch.so. ")
        + "A GPU needs a libtorch for CUDA there, and libcudart.so on LD_LIBRARY_PATH, as in"
        + " submit/gpu.conf";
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
        "Training.device is "
            + wanted
            + ", but "
            + (count == 0 ? "PyTorch finds no GPU" : "PyTorch finds no GPU number " + index)
            + ". "
            + remedy()
            + ". Or use --device auto or cpu");
  }
}
