package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.base.health.Health;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Store;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Logged;
import dev.watchpot.testing.Samples;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.snapshot.Folder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class PacerTest {
  @RegisterExtension final Logged logged = new Logged();
  private final FakeTime time = new FakeTime();
  private final Health health = new Health(time);
  private final List<String> calls = new ArrayList<>();
  private Scheduler timers = Scheduler.blocking(time);
  private IntFunction<Exception> answer = call -> null;
  private int batchLimit = Integer.MAX_VALUE;
  private Store store;
  private Courier courier;
  private long head;

  @Test
  void aBurstIsOneDeliveryAfterItsEnd() throws Exception {
    start(5, 600, 0);
    IntStream.of(0, 3, 6, 20).forEach(second -> at(second, Samples.created("/a")));
    timers.awaitAll();
    assertThat(calls).containsExactly("3 at 11", "1 at 25");
  }

  @Test
  void eventsThatNeverStopWaitNoLongerThanSettleMax() throws Exception {
    start(5, 9, 0);
    IntStream.range(0, 10).forEach(n -> at(n * 2, Samples.created("/a")));
    timers.awaitAll();
    assertThat(calls).containsExactly("5 at 9", "5 at 19");
  }

  @Test
  void anAlarmEndsTheWaitForQuietButNotTheDistance() throws Exception {
    start(30, 600, 60);
    at(0, Samples.created("/a"));
    at(2, Samples.created("/b").toBuilder().notable(true).build());
    at(3, Samples.event(Event.Type.BORED, Path.of("/")).build());
    at(100, Samples.created("/c"));
    timers.awaitAll();
    assertThat(calls).containsExactly("2 at 2", "1 at 62", "1 at 130");
  }

  @Test
  void onlyAnAlarmOrSettleMaxEndsTheWaitForThePackageManager() throws Exception {
    start(5, 60, 0);
    courier.setPackageManagerRunning(true);
    at(0, Samples.created("/a").toBuilder().notable(true).build());
    at(20, Samples.event(Event.Type.BORED, Path.of("/")).build());
    at(30, Samples.created("/b"));
    at(100, Samples.created("/c"));
    timers.after(ofSeconds(120), () -> courier.setPackageManagerRunning(false));
    timers.awaitAll();
    assertThat(calls).containsExactly("2 at 20", "1 at 90", "1 at 120");
  }

  @Test
  void aCrashIsAnAlarm() throws Exception {
    start(30, 600, 0);
    Event watching = Samples.event(Event.Type.WATCHING, Path.of("/")).build();
    at(0, watching);
    at(2, watching.toBuilder().crashed(true).build());
    timers.awaitAll();
    assertThat(calls).containsExactly("2 at 2");
  }

  @Test
  void theStatusSaysUntilWhenEventsWaitAndWhy() throws Exception {
    Instant zero = time.now();
    start(5, 8, 60);
    IntStream.of(0, 4, 20).forEach(second -> at(second, Samples.created("/a")));
    List<ListenerState> seen = new ArrayList<>();
    IntStream.of(1, 5, 10, 21)
        .forEach(
            second -> timers.after(ofSeconds(second), () -> seen.add(courier.status().state())));
    timers.awaitAll();
    assertThat(seen)
        .containsExactly(
            new ListenerState.Waiting(zero.plusSeconds(5), ListenerState.Cause.SETTLE),
            new ListenerState.Waiting(zero.plusSeconds(8), ListenerState.Cause.SETTLE_MAX),
            new ListenerState.Idle(),
            new ListenerState.Waiting(zero.plusSeconds(68), ListenerState.Cause.AT_MOST_EVERY));
  }

  @Test
  void oneDeliveryTakesAllThatWaitedInAsManyCallsAsThatNeeds() throws Exception {
    batchLimit = 2;
    answer = call -> call == 2 ? DeliveryException.retryAfter("busy", ofSeconds(20)) : null;
    start(5, 600, 60);
    IntStream.of(0, 0, 0, 10).forEach(second -> at(second, Samples.created("/a")));
    timers.awaitAll();
    assertThat(calls).containsExactly("2 at 5", "1 at 5", "1 at 25", "1 at 85");
  }

  @Test
  void aLongOutageNeitherSplitsNorRepeatsAMessage() throws Exception {
    answer = call -> time.elapsed().toHours() < 1 ? new IOException("down") : null;
    start(5, 600, 60);
    IntStream.of(0, 0, 0, 100).forEach(second -> at(second, Samples.created("/a")));
    timers.awaitAll();
    assertThat(calls.subList(0, calls.size() - 1)).allMatch(call -> call.startsWith("3 at "));
    assertThat(calls).last().asString().startsWith("1 at ");
  }

  @Test
  void aRefusalForGoodKeepsTheDistanceToo() throws Exception {
    answer = call -> call == 1 ? DeliveryException.permanent("refused") : null;
    start(0, 600, 60);
    IntStream.of(0, 5).forEach(second -> at(second, Samples.created("/a")));
    timers.awaitAll();
    assertThat(calls).containsExactly("1 at 0", "1 at 60");
  }

  @Test
  void theEndWaitsForNothing() throws Exception {
    start(30, 600, 60);
    at(0, Samples.created("/a"));
    timers.after(ofSeconds(1), courier::finish);
    timers.awaitAll();
    assertThat(calls).containsExactly("1 at 1");
  }

  @Test
  void theDistanceHoldsAcrossARestart(@TempDir Path folder) throws Exception {
    for (int run = 0; run < 2; run++) {
      timers = Scheduler.blocking(time);
      try (Store opened = Store.open(folder, Scheduler.blocking(time), time, new Health(time))) {
        store = opened;
        start(0, 600, 60);
        at(1, Samples.created("/a"));
        timers.awaitAll();
      }
      time.advance(ofSeconds(20));
    }
    assertThat(calls).containsExactly("1 at 1", "1 at 61");
  }

  @Test
  void aRequestToSlowDownIsAFailureOnlyAfterTenMinutes() throws Exception {
    answer = call -> call <= 13 ? DeliveryException.rateLimited("429", ofMinutes(1)) : null;
    start(0, 600, 0);
    at(0, Samples.created("/a"));
    List<Boolean> failing = new ArrayList<>();
    IntStream.of(590, 610)
        .forEach(
            second ->
                timers.after(
                    ofSeconds(second), () -> failing.add(courier.status().state().isInTrouble())));
    timers.awaitAll();
    assertThat(failing).containsExactly(false, true);
    assertThat(logged.lines())
        .hasSize(2)
        .last()
        .asString()
        .contains("works again, after 3 failed attempts");
  }

  @Test
  void eachNewReasonForFailingIsToldOnce() throws Exception {
    answer =
        call ->
            call > 6
                ? null
                : new IOException(
                    call < 3 ? "answered 503" : "answered 401, request a" + call + "f9c");
    start(0, 600, 0);
    at(0, Samples.created("/a"));
    timers.awaitAll();
    assertThat(logged.lines())
        .hasSize(3)
        .element(1)
        .isEqualTo(
            "WARN listener x now fails for another reason, and will be tried again: answered 401, request a3f9c");
  }

  private void start(int settle, int settleMax, int atMostEvery) throws IOException {
    var listener =
        new BatchListener() {
          @Override
          public void onBatch(List<Event> events) throws Exception {
            calls.add(events.size() + " at " + time.elapsed().toSeconds());
            Exception failure = answer.apply(calls.size());
            if (failure != null) {
              throw failure;
            }
          }

          @Override
          public int batchLimit() {
            return batchLimit;
          }
        };
    var waits =
        new Waits(ofSeconds(settle), ofSeconds(settleMax), ofSeconds(atMostEvery), true, true);
    courier =
        Courier.start(
            new Route(
                "x",
                listener,
                Selection.ALL,
                true,
                ofSeconds(30),
                ofDays(1),
                Filter.NONE,
                waits,
                false),
            head,
            timers,
            new Courier.Shared(store, timers, health, time));
  }

  private void at(int second, Event event) {
    timers.after(
        ofSeconds(second),
        () -> {
          var batch = new EventBatch(++head, List.of(event));
          if (store != null) {
            store.commit("w", new Checkpoint(Folder.unknown(), Map.of(), time.now(), false), batch);
          }
          courier.offer(batch);
        });
  }
}
