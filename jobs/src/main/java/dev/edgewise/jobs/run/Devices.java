package dev.edgewise.jobs.run;

import dev.edgewise.InputException;
import java.util.List;
import java.util.function.IntSupplier;

/** Which device a task trains on. */
final class Devices {
  private Devices() {}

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
            + ". Point PYTORCH_LIBRARY_PATH at a libtorch for CUDA where there is one, or use"
            + " --device auto or cpu");
  }
}
