package dev.edgewise.forecast;

import dev.edgewise.assess.posterior.SampleLosses;
import dev.edgewise.data.Dataset;
import dev.edgewise.infer.Sample;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/**
 * The draws from which futures can be simulated. Of a study, only some draws keep the subjects' own
 * weights. A draw with no edge has none to keep, so the same share of those is taken.
 */
public final class WholeDraws {
  private record Draw(int chain, long step, double loss, double dataLoss) {}

  private final boolean layered;
  private final SampleLosses whole = new SampleLosses();
  private final List<Draw> empty = new ArrayList<>();
  private int withEdges;

  public WholeDraws(Dataset data) {
    layered = data.layers() > 1;
  }

  /** {@code weighted} says whether the draw has the layers' own weights. */
  public void add(int chain, Sample draw, boolean weighted) {
    if (layered && !weighted && draw.network().size() == 0) {
      empty.add(new Draw(chain, draw.step(), draw.loss(), draw.dataLoss()));
      return;
    }
    withEdges++;
    if (!layered || weighted) {
      whole.add(chain, draw.step(), draw.loss(), draw.dataLoss());
    }
  }

  public SampleLosses losses() {
    SampleLosses all = new SampleLosses();
    all.merge(whole);
    long count =
        whole.size() == 0
            ? empty.size()
            : Math.round((double) empty.size() * whole.size() / withEdges);
    LongStream.range(0, count)
        .mapToObj(n -> empty.get((int) (n * empty.size() / count)))
        .forEach(draw -> all.add(draw.chain, draw.step, draw.loss, draw.dataLoss));
    return all;
  }
}
