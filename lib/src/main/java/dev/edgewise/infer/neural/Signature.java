package dev.edgewise.infer.neural;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The name and the numeric arguments of something that PyTorch offers, with PyTorch's defaults. */
public interface Signature {
  /**
   * The name and then the arguments in PyTorch's order, as in "Hardtanh min_val=-1 max_val=1". True
   * is 1 and false is 0.
   */
  String signature();

  /** PyTorch's spelling. */
  default String title() {
    return signature().split(" ", 2)[0];
  }

  /** The default of each argument, in order; NaN where there is none. */
  default Map<String, Double> defaults() {
    Map<String, Double> defaults = new LinkedHashMap<>();
    Pattern.compile("(\\w+)=(\\S+)")
        .matcher(signature())
        .results()
        .forEach(pair -> defaults.put(pair.group(1), Double.valueOf(pair.group(2))));
    return defaults;
  }
}
