package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.base.health.Health;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.Selection;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Logged;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CourierTest {
  @RegisterExtension final Logged logged = new Logged();
  private final FakeTime time = new FakeTime();
  private final Health health = new Health(time);
  private final Scheduler timers = Scheduler.blocking(time);
  private final List<String> got = new ArrayList<>();
  private long head;

  @Test
  void retriesInOrderAndLogsEachEndOfTheSpell() throws Exception {
    Courier courier =
        courier(
            ofDays(1),
            event -> {
              if (time.elapsed().toMinutes() < 10) {
                throw new IOException("down");
              }
              got.add(event.path().toString());
            });
    offer(courier, "/a", "/b");
    timers.awaitAll();
    assertThat(got).containsExactly("/a", "/b");
    assertThat(courier.status().failures()).isBetween(30L, 45L);
    assertThat(logged.lines())
        .hasSize(2)
        .first()
        .isEqualTo("WARN listener x is failing, and will be tried again: down");
    assertThat(logged.lines().get(1)).startsWith("INFO listener x works again");
  }

  @Test
  void givesUpAtTheAgeLimitAndNamesTheEvent() throws Exception {
    Courier courier =
        courier(
            ofHours(1),
            event -> {
              throw new IOException("Read-only file system");
            });
    offer(courier, "/a");
    timers.awaitAll();
    assertThat(courier.status().givenUp()).isEqualTo(1);
    assertThat(time.elapsed()).isBetween(ofMinutes(59), ofMinutes(61));
    assertThat(logged.lines())
        .last()
        .asString()
        .startsWith("ERROR listener x gave up on created /a (id id-1)")
        .contains("ReadWritePaths");
  }

  @Test
  void anEventThatIsSkippedIsNoProofThatTheListenerWorks() throws Exception {
    Listener down =
        event ->
            got.add(
                time.elapsed().toHours() < 2
                    ? "" + Integer.parseInt("x")
                    : event.path().toString());
    var route =
        new Route(
            "x",
            down,
            Selection.ALL,
            false,
            ofSeconds(30),
            ofDays(1),
            Filter.of(true, List.of(), Set.of(), Set.of()),
            Waits.NONE,
            false);
    offer(
        Uncheck.get(
            () -> Courier.start(route, 0, timers, new Courier.Shared(null, timers, health, time))),
        "/",
        "/no such file");
    timers.awaitAll();
    assertThat(got).containsExactly("/");
  }

  @Test
  void expiredEventsGoTogetherWithOneError() throws Exception {
    Courier courier = courier(ofSeconds(10), event -> Integer.parseInt("x"));
    courier.offer(new EventBatch(1, Collections.nCopies(500, Samples.created("/a"))));
    timers.awaitAll();
    assertThat(courier.status().failures()).isLessThan(15);
    assertThat(logged.lines()).hasSize(2).last().asString().contains("and the next 499 events");
  }

  @Test
  void aRetryIsTheSameBatchAndOneThatIsTooLargeIsSplit() throws Exception {
    BatchListener listener =
        events -> {
          got.add("" + events.size());
          if (got.size() == 1) {
            throw DeliveryException.retryAfter("busy", ofMinutes(1));
          } else if (events.size() > 2) {
            throw DeliveryException.tooLarge("413");
          }
        };
    Courier courier = courier(ofDays(1), listener);
    offer(courier, "/a", "/b", "/c", "/d");
    timers.after(ofSeconds(1), () -> offer(courier, "/e"));
    timers.awaitAll();
    assertThat(got).containsExactly("4", "4", "2", "2", "1");
  }

  @Test
  void takesTheListenersAdvice() throws Exception {
    offer(
        courier(
            ofDays(1),
            event -> {
              got.add(time.elapsed().toMinutes() + " " + event.path());
              throw got.size() == 1
                  ? DeliveryException.retryAfter("busy", ofMinutes(7))
                  : DeliveryException.permanent("never");
            }),
        "/a",
        "/b");
    timers.awaitAll();
    assertThat(got).containsExactly("0 /a", "7 /a", "7 /b");
  }

  @Test
  void anErrorIsAFailureLikeAnyOther() throws Exception {
    Courier courier =
        courier(
            Duration.ZERO,
            event -> {
              throw new ServiceConfigurationError("odd");
            });
    offer(courier, "/a", "/b");
    timers.awaitAll();
    assertThat(courier.status().failures()).isEqualTo(2);
  }

  @Test
  void aBatchTakesAllThatWaits() throws Exception {
    BatchListener listener = events -> got.add(events.size() + " events");
    Courier courier = courier(Duration.ZERO, listener);
    offer(courier, "/a", "/b");
    offer(courier, "/c");
    timers.awaitAll();
    assertThat(got).containsExactly("3 events");
  }

  @Test
  void theEndDoesNotWaitForAListenerThatKeepsFailing() throws Exception {
    Courier courier = courier(ofDays(1), event -> Integer.parseInt("x"));
    offer(courier, "/a");
    courier.finish();
    timers.awaitAll();
    assertThat(courier.awaitFinished()).isFalse();
    assertThat(time.elapsed()).isLessThan(ofSeconds(10));
    courier.close(time.nanoTime(), false);
    assertThat(logged.lines()).last().asString().startsWith("ERROR listener x lost 1 event");
  }

  @Test
  void withoutStateTheBacklogIsBoundedAndTheLossCounted() {
    Courier courier = courier(ofDays(1), event -> {});
    courier.offer(
        new EventBatch(1, Collections.nCopies(MemoryBacklog.LIMIT, Samples.created("/a"))));
    offer(courier, "/b", "/c");
    assertThat(courier.status().backlog()).isEqualTo(MemoryBacklog.LIMIT);
    assertThat(logged.lines()).singleElement().asString().contains("lost 2 events");
    assertThat(courier.status().givenUp()).isEqualTo(2);
  }

  @Test
  void aListenerThatLeavesTheConfigSaysWhatItDrops() throws Exception {
    Courier courier = courier(ofDays(1), event -> {});
    offer(courier, "/a");
    courier.close(time.nanoTime(), true);
    assertThat(logged.lines())
        .containsExactly("WARN listener x was removed, so it will never get 1 event");
  }

  @Test
  void theStatusSaysWhetherTheListenerFailsNowAndWhyItLastDid() throws Exception {
    Courier courier =
        courier(
            ofDays(1),
            event -> {
              if (time.elapsed().isZero()) {
                throw new IOException("down");
              }
            });
    List<Courier.Status> seen = new ArrayList<>();
    offer(courier, "/a");
    timers.after(Duration.ofMillis(1), () -> seen.add(courier.status()));
    timers.awaitAll();

    assertThat(seen)
        .containsExactly(
            new Courier.Status("x", 1, 1, 0, "down", new ListenerState.Failing("down")));
    assertThat(courier.status())
        .isEqualTo(new Courier.Status("x", 0, 1, 0, "down", new ListenerState.Idle()));
  }

  @Test
  void aNewRouteEndsTheBackoffAndClosesTheOldListener() throws Exception {
    class Broken implements Listener, AutoCloseable {
      @Override
      public void onEvent(Event event) throws IOException {
        throw new IOException("down");
      }

      @Override
      public void close() {
        got.add("closed");
      }
    }
    Courier courier = courier(ofDays(1), new Broken());
    offer(courier, "/a");
    timers.after(
        ofMinutes(5),
        () -> courier.reroute(route(ofDays(1), event -> got.add("" + time.elapsed()))));
    timers.awaitAll();

    assertThat(got).containsExactly("closed", "PT5M");
  }

  @Test
  void aNewRouteKeepsAPauseThatTheReceiverAskedFor() throws Exception {
    Courier courier =
        courier(
            ofDays(1),
            event -> {
              throw DeliveryException.retryAfter("busy", ofMinutes(7));
            });
    time.advance(ofMinutes(1));
    offer(courier, "/a");
    timers.after(
        ofMinutes(2),
        () -> courier.reroute(route(ofDays(1), event -> got.add("" + time.elapsed()))));
    timers.awaitAll();

    assertThat(got).containsExactly("PT8M");
  }

  @Test
  void aStoppedCourierStartsNoAttemptEvenIfItIsToldToFinish() throws Exception {
    Courier courier = courier(ofDays(1), event -> got.add("called"));
    offer(courier, "/a");
    courier.stop();
    courier.finish();
    timers.awaitAll();

    assertThat(got).isEmpty();
    assertThat(courier.awaitFinished()).isFalse();
  }

  @Test
  void anAttemptThatAShutdownCutsShortGivesNothingUp() throws Exception {
    var begun = new Semaphore(0);
    Listener slow =
        event -> {
          begun.release();
          new Semaphore(0).acquire();
        };
    Timekeeper real = Timekeeper.system();
    try (var alarms = Scheduler.background(real)) {
      Courier courier =
          Courier.start(
              route(Duration.ZERO, slow),
              0,
              Scheduler.background(real),
              new Courier.Shared(null, alarms, health, real));
      offer(courier, "/a");
      begun.acquire();
      assertThat(courier.isCalling()).isFalse();
      courier.close(real.nanoTime(), false);

      assertThat(courier.status())
          .isEqualTo(new Courier.Status("x", 1, 0, 0, null, new ListenerState.Delivering()));
    }
    assertThat(logged.lines()).singleElement().asString().contains("lost 1 event");
  }

  private static Route route(Duration giveUpAfter, Listener listener) {
    return new Route("x", listener, Selection.ALL, true, ofSeconds(30), giveUpAfter);
  }

  private Courier courier(Duration giveUpAfter, Listener listener) {
    return Uncheck.get(
        () ->
            Courier.start(
                route(giveUpAfter, listener),
                0,
                timers,
                new Courier.Shared(null, timers, health, time)));
  }

  private void offer(Courier courier, String... paths) {
    courier.offer(new EventBatch(head + 1, Stream.of(paths).map(Samples::created).toList()));
    head += paths.length;
  }
}
