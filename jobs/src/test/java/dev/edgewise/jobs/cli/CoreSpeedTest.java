package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class CoreSpeedTest {
  private static double slownessWithRoundsOf(long nanos) {
    AtomicLong now = new AtomicLong();
    return CoreSpeed.slowness(() -> now.addAndGet(nanos));
  }

  @Test
  void coreThatTakesThriceAsLongIsThriceAsSlow() {
    double fast = slownessWithRoundsOf(1_000_000);
    assertThat(fast).isPositive();
    assertThat(slownessWithRoundsOf(3_000_000)).isCloseTo(3 * fast, withinPercentage(0.1));
  }

  @Test
  void pauseWhileTheProbeCompilesDoesNotCount() {
    AtomicLong now = new AtomicLong();
    double paused =
        CoreSpeed.slowness(() -> now.addAndGet(now.get() == 1_000_000 ? 900_000_000 : 1_000_000));
    assertThat(paused).isEqualTo(slownessWithRoundsOf(1_000_000));
  }
}
