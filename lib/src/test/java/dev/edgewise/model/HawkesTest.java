package dev.edgewise.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class HawkesTest {
  /** Of 60 nodes, the second silences the first. */
  private static Hawkes inhibited(double gain) {
    List<Hawkes.Target> targets =
        new ArrayList<>(Collections.nCopies(60, new Hawkes.Target(List.of(), 0)));
    Hawkes.Term term = new Hawkes.Term(Hawkes.Kind.EDGE, 1, 0, 1, -0.01, gain, -0.01);
    targets.set(0, new Hawkes.Target(List.of(term), 0));
    return new Hawkes(targets, 0, 1);
  }

  @Test
  void anInhibitionThatChanceExplainsSilencesNoNode() {
    assertThat(inhibited(7).silenced()).isEmpty();
    assertThat(inhibited(30).silenced()).containsExactly(0);
  }
}
