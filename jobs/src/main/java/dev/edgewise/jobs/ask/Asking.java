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
  record Part(AskedRun.Unit unit, boolean byConfidence, GraphQuestion.Answer answer)
      implements Serializable {}

  static Asking of(AskedRun.Unit unit, Query query, List<Pair> pairs) {
    double threshold = Objects.requireNonNullElse(query.threshold(), 0.0);
    Reading reading = Reading.of(unit.directed(), threshold, pairs, unit.trusted());
    return new Asking(unit, query.on(unit.names(), unit.directed(), unit.kind()), reading);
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
    all.sort(Comparator.comparingInt(Said::chain).thenComparingLong(Said::step));
    SampleLosses losses = new SampleLosses();
    all.forEach(said -> losses.add(said.chain, said.step, said.loss, said.dataLoss));
    List<double[]> values = all.stream().map(Said::values).toList();
    GraphQuestion.Draws draws = new GraphQuestion.Draws(values, losses.weights(unit.weighting()));
    return new Part(unit, !reading.confidences().isEmpty(), question.answer(block, draws));
  }
}
