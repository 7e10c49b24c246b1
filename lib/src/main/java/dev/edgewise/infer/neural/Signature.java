package dev.edgewise.infer.neural;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The name and the numeric arguments of something that PyTorch offers, with PyTorch's defaults. */
public interface Signature {
  /** PyTorch's spelling. */
  String title();

  /** The arguments in PyTorch's order, as in "min_val=-1 max_val=1". True is 1 and false is 0. */
  String arguments();

  /** The default of each argument, in order; NaN where there is none. */
  default Map<String, Double> defaults() {
    Map<String, Double> defaults = new LinkedHashMap<>();
    Pattern.compile("(\\w+)=(\\S+)")
        .matcher(arguments())
        .results()
        .forEach(pair -> defaults.put(pair.group(1), Double.valueOf(pair.group(2))));
    return defaults;
  }
}
