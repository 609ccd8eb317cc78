package dev.watchpot.schedule;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.testing.FakeTime;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import org.junit.jupiter.api.Test;

class SchedulerTest {
  private final FakeTime time = new FakeTime();
  private final Scheduler timers = Scheduler.blocking(time);

  @Test
  void runsOnceLaterAndGivesTheResult() throws Exception {
    assertThat(timers.after(ofHours(1), time::elapsed).await()).isEqualTo(ofHours(1));
  }

  @Test
  void aCancelledTaskNeverRuns() throws Exception {
    List<String> ran = new ArrayList<>();
    Handle<?> handle = timers.after(ofSeconds(2), () -> ran.add("cancelled"));
    timers.after(ofSeconds(1), handle::cancel);
    timers.after(ofSeconds(3), () -> timers.after(ofSeconds(1), () -> ran.add("added meanwhile")));
    timers.awaitAll();
    assertThat(ran).containsExactly("added meanwhile");
    assertThatThrownBy(handle::await).isInstanceOf(CancellationException.class);
  }

  @Test
  void eachRunIsGivenTheLastResult() throws Exception {
    assertThat(
            timers.every(ofSeconds(1), 1, n -> n < 100 ? Step.again(n * 2) : Step.done(n)).await())
        .isEqualTo(128);
    assertThat(time.elapsed()).isEqualTo(ofSeconds(7));
  }

  @Test
  void aFixedRateDeductsTheRunAndMakesNothingUp() throws Exception {
    assertThat(starts(Pace.FIXED_RATE, 3, 35, 1, 1, 1)).containsExactly(0L, 10L, 45L, 55L, 65L);
  }

  @Test
  void aFixedDelaySleepsTheWholeInterval() throws Exception {
    assertThat(starts(Pace.FIXED_DELAY, 3, 35, 1)).containsExactly(0L, 13L, 58L);
  }

  @Test
  void aFailureReachesTheHandle() {
    var failure = new IOException("broken");
    Handle<Integer> loop =
        timers.every(
            ofSeconds(1),
            0,
            n -> {
              throw failure;
            });
    assertThatThrownBy(loop::await).isInstanceOf(ExecutionException.class).hasCause(failure);
  }

  @Test
  void aFailureThatNobodyAwaitsDoesNotVanish() throws Exception {
    List<Throwable> seen = new ArrayList<>();
    Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> seen.add(failure));
    try {
      timers.after(ofSeconds(1), () -> Integer.parseInt("x"));
      timers.awaitAll();
    } finally {
      Thread.currentThread().setUncaughtExceptionHandler(null);
    }
    assertThat(seen).singleElement().isInstanceOf(NumberFormatException.class);
  }

  @Test
  void backgroundTimersShareOneThread() throws Exception {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    try (var background = Scheduler.background(time)) {
      for (int i = 0; i < 1_000; i++) {
        background.after(ofMinutes(i), () -> threads.add(Thread.currentThread()));
      }
      background.awaitAll();
    }
    assertThat(threads).hasSize(1).doesNotContain(Thread.currentThread());
  }

  private List<Long> starts(Pace pace, int... seconds) throws Exception {
    List<Long> starts = new ArrayList<>();
    Step<Integer> step =
        run -> {
          starts.add(time.elapsed().toSeconds());
          time.advance(ofSeconds(seconds[run]));
          return run + 1 < seconds.length ? Step.again(run + 1) : Step.done(run);
        };
    timers.every(ofSeconds(10), pace, 0, step).await();
    return starts;
  }
}
