package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.watchpot.api.BatchListener;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.state.Selection;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Logged;
import dev.watchpot.testing.Samples;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AttemptTest {
  @RegisterExtension final Logged logged = new Logged();
  private final FakeTime time = new FakeTime();

  @Test
  void aListenerThatIgnoresItsTimeoutIsNamed() {
    var release = new Semaphore(0);
    var route =
        new Route(
            "x",
            event -> release.acquireUninterruptibly(),
            Selection.ALL,
            false,
            ofHours(1),
            Duration.ZERO);
    try (var alarms = Scheduler.background(time)) {
      new Thread(
              new FutureTask<>(
                  () ->
                      new Attempt(() -> {})
                          .run(
                              route,
                              1,
                              () -> {
                                release.acquireUninterruptibly();
                                return null;
                              },
                              alarms)))
          .start();
      await().until(() -> !logged.lines().isEmpty());
    } finally {
      release.release();
    }
    assertThat(logged.lines())
        .singleElement()
        .asString()
        .startsWith("ERROR listener x timed out after 1h and does not stop");
  }

  @Test
  void aListenerThatOutlastsItsTimeoutIsInterrupted() {
    try (var alarms = Scheduler.background(time)) {
      Route route =
          new Route(
              "x",
              event -> new Semaphore(0).tryAcquire(1, TimeUnit.MINUTES),
              Selection.ALL,
              false,
              ofSeconds(30),
              Duration.ZERO);
      Callable<?> work =
          () -> {
            route.deliver(List.of(Samples.created("/a")));
            return null;
          };
      assertThatThrownBy(() -> new Attempt(() -> {}).run(route, 1, work, alarms))
          .hasMessage("timed out after 30s");
    }
  }

  @Test
  void aHugeBatchGetsTimeToBeRead() {
    BatchListener listener = events -> {};
    assertThat(
            Stream.of(true, false)
                .map(
                    perBatch ->
                        new Route(
                                "x",
                                listener,
                                Selection.ALL,
                                perBatch,
                                ofSeconds(30),
                                Duration.ZERO)
                            .timeoutFor(1_000_000)))
        .containsExactly(ofSeconds(130), ofSeconds(30));
  }
}
