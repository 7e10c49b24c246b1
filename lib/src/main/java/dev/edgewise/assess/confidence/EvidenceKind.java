package dev.edgewise.assess.confidence;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Readings;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.hawkes.Correlogram;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** What a confidence was learnt for. Each kind has worlds and weights of its own. */
public enum EvidenceKind {
  /** Nodes with states. */
  STATES("confidence") {
    @Override
    public List<Network.Entries> pairNumbers(Problem problem) {
      return List.of();
    }

    @Override
    void addUnfitted(Dataset data, Timeline timeline, EvidenceTable table) {
      double[][] states = Dense.rows(data.rows(), i -> Readings.carriedOn(data.column(i)));
      new RecordingEvidence(new LaggedProducts(states, timeline, List.of())).addTo(table);
    }
  },
  /** Events at exact times. */
  EVENTS("event-confidence") {
    @Override
    public List<Network.Entries> pairNumbers(Problem problem) {
      return Correlogram.evidence(problem.data(), problem.family().responses());
    }

    @Override
    void addUnfitted(Dataset data, Timeline timeline, EvidenceTable table) {
      table.addPairNumbers(Correlogram.evidence(data), IntStream.range(0, data.rows()).toArray());
    }
  };

  private static final Map<EvidenceKind, EvidenceNetwork> SHIPPED = new ConcurrentHashMap<>();

  private final String stem;

  EvidenceKind(String stem) {
    this.stem = stem;
  }

  public static EvidenceKind of(Dynamics model) {
    return Family.match(
        model,
        terms -> STATES,
        groups -> STATES,
        events -> STATES,
        hawkes -> EVENTS,
        formula -> STATES,
        other -> STATES);
  }

  /** What this kind knows of each pair besides the fit. */
  public abstract List<Network.Entries> pairNumbers(Problem problem);

  /** Adds what a recording shows with no fit. */
  abstract void addUnfitted(Dataset data, Timeline timeline, EvidenceTable table);

  /** The name of the weights' file, beside this class. */
  public String weightsFile() {
    return stem + ".bin";
  }

  /** Likewise that of their recipe. */
  public String recipeFile() {
    return stem + ".json";
  }

  /** The weights in the jar. */
  public EvidenceNetwork shipped() {
    return SHIPPED.computeIfAbsent(
        this,
        kind -> {
          try (InputStream in =
              Objects.requireNonNull(
                  EvidenceKind.class.getResourceAsStream(weightsFile()), weightsFile())) {
            return EvidenceNetwork.read(ByteBuffer.wrap(in.readAllBytes()));
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }
}
