package dev.edgewise.jobs.ask;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.RandomStream;
import dev.edgewise.assess.graph.GraphQuestion;
import dev.edgewise.assess.graph.Pair;
import dev.edgewise.assess.graph.Reading;
import dev.edgewise.assess.posterior.SampleLosses;
import dev.edgewise.infer.Sample;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** One question on one network, as a task needs it. */
@DefaultSerializer(JavaSerializer.class)
record Asking(AskedRun.Unit unit, GraphQuestion question, Reading reading) implements Serializable {
  /** One block of what a draw says. */
  record Said(int chain, long step, double loss, double dataLoss, double[] values)
      implements Serializable {}

  /** One block of the answer. */
  @DefaultSerializer(JavaSerializer.class)
  record Part(AskedRun.Unit unit, boolean byConfidence, int block, GraphQuestion.Answer answer)
      implements Serializable {}

  static Asking of(AskedRun.Unit unit, Query query, List<Pair> pairs) {
    return new Asking(
        unit,
        query.on(unit.names(), unit.directed(), unit.kind()),
        Reading.of(
            unit.directed(),
            Objects.requireNonNullElse(query.threshold(), 0.0),
            pairs,
            unit.trusted()));
  }

  /** Adds what a draw says to each block. That depends on nothing but the draw and its chain. */
  void put(int chain, Sample draw, Map<Integer, List<Said>> blocks) {
    RandomStream random = new RandomStream(chain, "ask", draw.step());
    double[][] values = question.of(reading.network(draw.network(), random), random);
    for (int block = 0; block < values.length; block++) {
      Said said = new Said(chain, draw.step(), draw.loss(), draw.dataLoss(), values[block]);
      blocks.computeIfAbsent(block, added -> new ArrayList<>()).add(said);
    }
  }

  Part answer(int block, List<Said> all) {
    List<Said> sorted =
        all.stream()
            .sorted(Comparator.comparingInt(Said::chain).thenComparingLong(Said::step))
            .toList();
    SampleLosses losses = new SampleLosses();
    sorted.forEach(said -> losses.add(said.chain, said.step, said.loss, said.dataLoss));
    GraphQuestion.Draws draws =
        new GraphQuestion.Draws(
            sorted.stream().map(Said::values).toList(), losses.weights(unit.weighting()));
    return new Part(unit, !reading.confidences().isEmpty(), block, question.answer(block, draws));
  }
}
