package dev.edgewise.jobs.learn;

import dev.edgewise.assess.confidence.EvidenceNetwork;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.learn.Example;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

/** For each tenth of the confidence, the share of the edges and of the links that are real. */
final class Reliability {
  static final String FILE = "reliability.csv";
  private static final int BINS = 10;

  private Reliability() {}

  static void write(EvidenceNetwork network, List<Example> examples, Storage storage, Path file)
      throws IOException {
    // By kind and tenth: the examples, and the weighted sums of one, of the confidence and of the
    // truth.
    double[][][] sums = new double[2][BINS][4];
    for (Example example : examples) {
      double[][][] all = network.chances(example.cells(), example.whole());
      // As in the training, a pair counts for less in a large world.
      double weight = 1.0 / example.nodes();
      for (int i = 0; i < all.length; i++) {
        for (int j = 0; j < i; j++) {
          double[] chances = all[i][j];
          int outcome = example.outcome(i, j);
          add(sums[0], chances[1] + chances[3], outcome % 2 == 1, weight);
          add(sums[0], chances[2] + chances[3], outcome >= 2, weight);
          add(sums[1], 1 - chances[0], outcome > 0, weight);
        }
      }
    }
    List<Stream<?>> rows = new ArrayList<>();
    for (int n = 0; n < 2 * BINS; n++) {
      double[] bin = sums[n / BINS][n % BINS];
      float confidence = (float) (bin[2] / bin[1]);
      float real = (float) (bin[3] / bin[1]);
      rows.add(
          Stream.of(n < BINS ? "edges" : "links", 1 + n % BINS, (long) bin[0], confidence, real));
    }
    List<String> header = List.of("kind", "tenth", "examples", "confidence", "real");
    storage.publishText(file, Sheets.csv(header, rows.stream()));
  }

  private static void add(double[][] bins, double confidence, boolean real, double weight) {
    double[] bin = bins[Math.max(0, Math.min(BINS - 1, (int) (BINS * confidence)))];
    bin[0]++;
    bin[1] += weight;
    bin[2] += weight * confidence;
    bin[3] += real ? weight : 0;
  }
}
