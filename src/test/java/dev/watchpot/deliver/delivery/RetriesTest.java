package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.text.Durations;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.Mishaps;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Store;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Logged;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What follows a failure: pauses, later events, setting aside, giving up, and what the health says
 * of it.
 */
class RetriesTest {
  @RegisterExtension final Logged logged = new Logged();
  private final FakeTime time = new FakeTime();
  private final List<Call> calls = new ArrayList<>();
  private final List<String> delivered = new ArrayList<>();
  private Health health;
  private Scheduler timers;
  private Store store;
  private Courier courier;
  private long head;
  private Function<String, Exception> answer =
      path -> path.contains("bad") ? new IOException("no") : null;
  private Duration giveUpAfter = ofDays(1);
  private boolean keepsOrder;
  private boolean perBatch;
  @TempDir Path folder;

  private record Call(String paths, long millis) {}

  @AfterEach
  void closeTheState() throws IOException {
    if (store != null) {
      store.close();
    }
  }

  @Test
  void anEventThatFailsAloneIsSetAsideAfterThirtySecondsAndComesWhenItCan() throws Exception {
    start();
    offer("/bad", "/b", "/c");
    pass(ofSeconds(29));
    assertThat(delivered).isEmpty();
    assertThat(problems())
        .containsExactly("listener x is failing: no -> fix that; its events wait, and are retried");
    pass(ofSeconds(1));
    assertThat(delivered).containsExactly("/b", "/c");
    assertThat(problems())
        .singleElement()
        .asString()
        .startsWith("listener x is failing, with 1 event set aside: no");
    assertThat(courier.status().backlog()).isEqualTo(1);
    assertThat(logged.lines())
        .last()
        .isEqualTo(
            "WARN listener x works for other events, so created /bad (id id-1) is set aside and will be retried separately");

    pass(ofMinutes(10));
    assertThat(pausesAfter("/bad", ofMinutes(5)))
        .isNotEmpty()
        .allSatisfy(pause -> assertThat(pause).isBetween(30_000L, 60_000L));
    answer = path -> null;
    pass(ofMinutes(1));
    assertThat(delivered).containsExactly("/b", "/c", "/bad");
    assertThat(courier.status().state()).isEqualTo(new ListenerState.Idle());
    assertThat(problems()).isEmpty();
    assertThat(logged.lines())
        .last()
        .asString()
        .startsWith("INFO listener x works again, after " + courier.status().failures());
  }

  @Test
  void eventsForTheSamePathAFolderAboveItOrAnyBelowItStayBehind() throws Exception {
    answer = path -> path.equals("/d/bad") ? new IOException("no") : null;
    start();
    offer("/d/bad", "/d/bad/below", "/other");
    pass(ofMinutes(1));
    offer(
        Samples.event(Event.Type.MOVED, Path.of("/away")).from(Path.of("/d/bad")).build(),
        Samples.event(Event.Type.BORED, Path.of("/")).build());
    offer("/away", "/d/beside", "/d");
    pass(ofMinutes(1));
    assertThat(delivered).containsExactly("/other", "/", "/d/beside");
    answer = path -> null;
    pass(ofMinutes(1));
    assertThat(delivered.subList(3, delivered.size()))
        .containsExactlyInAnyOrder("/d/bad", "/d/bad/below", "/away", "/away", "/d")
        .startsWith("/d/bad", "/d/bad/below");
  }

  @Test
  void alarmsOfOneWatchKeepTheirOrder() throws Exception {
    start();
    offer(
        Samples.event(Event.Type.BORED, Path.of("/bad")).build(),
        Samples.event(Event.Type.AWAKE, Path.of("/awake")).build(),
        Samples.created("/bad/../f"));
    offer("/file");
    pass(ofMinutes(5));
    assertThat(delivered).containsExactly("/file");
  }

  @ParameterizedTest
  @CsvSource({"true, 1d", "false, never"})
  void someListenersKeepTheirWholeOrder(boolean strict, String limit) throws Exception {
    keepsOrder = strict;
    giveUpAfter = Durations.parse(limit);
    start();
    offer("/bad", "/b");
    pass(ofHours(1));
    assertThat(calls).extracting(Call::paths).containsOnly("/bad");
  }

  @Test
  void aListenerThatIsDownKeepsItsOrderAndLaterEventsAreTriedNearAndFarInTurns() throws Exception {
    answer = path -> new IOException("down");
    start();
    offer("/1", "/2", "/3", "/4", "/5");
    pass(ofMinutes(6));
    assertThat(calls.stream().map(Call::paths).filter(path -> !path.equals("/1")))
        .startsWith("/2", "/5", "/3", "/5", "/4");
    assertThat(pausesAfter("/1", Duration.ZERO).get(0)).isBetween(250L, 500L);
    assertThat(pausesAfter("/1", ofMinutes(2)))
        .allSatisfy(pause -> assertThat(pause).isBetween(30_000L, 60_000L));
    answer = path -> null;
    pass(ofMinutes(1));
    assertThat(delivered).containsExactly("/1", "/2", "/3", "/4", "/5");
  }

  @Test
  void aBatchIsTakenApartAroundItsBadEvent() throws Exception {
    perBatch = true;
    start();
    offer("/bad", "/b", "/c", "/d");
    pass(ofMinutes(1));
    offer("/e", "/bad/below", "/f");
    pass(ofSeconds(1));
    assertThat(delivered).containsExactly("/b", "/c /d", "/e", "/f");
  }

  @Test
  void severalThatAreSetAsideTakeTurns() throws Exception {
    start();
    offer("/bad1", "/bad2", "/b");
    pass(ofMinutes(3));
    assertThat(problems()).singleElement().asString().contains("2 events set aside");
    answer = path -> path.equals("/bad1") ? new IOException("no") : null;
    pass(ofMinutes(1));
    assertThat(delivered).containsExactly("/b", "/bad2");
  }

  @Test
  void aSlowFailureThatIsSetAsideLeavesMostOfTheTimeToOtherEvents() throws Exception {
    answer =
        path -> {
          time.advance(ofSeconds(path.equals("/bad") ? 25 : 0));
          return path.equals("/bad") ? new IOException("no") : null;
        };
    start();
    offer("/bad", "/b");
    pass(ofMinutes(10));
    assertThat(pausesAfter("/bad", ofMinutes(2))).isNotEmpty().containsOnly(100_000L);
  }

  @Test
  void whenTooManyAreSetAsideTheBacklogWaitsBehindThem() throws Exception {
    start();
    offer("/bad", "/b");
    pass(ofMinutes(1));
    offer(IntStream.range(0, SetAside.LIMIT).mapToObj(n -> "/bad/" + n).toArray(String[]::new));
    offer("/c");
    pass(ofMinutes(2));
    assertThat(delivered).containsExactly("/b");
    assertThat(problems())
        .singleElement()
        .asString()
        .contains(SetAside.LIMIT + " events set aside");
    answer = path -> null;
    pass(ofMinutes(1));
    assertThat(delivered).hasSize(SetAside.LIMIT + 3);
  }

  @Test
  void whatIsSetAsideIsGivenUpAtItsLimitAcrossRestartsAndStaysANoteForADay() throws Exception {
    giveUpAfter = ofHours(1);
    startWithState();
    offer("/bad", "/b");
    pass(ofMinutes(40));
    time.advance(ofDays(3));
    startWithState();
    assertThat(problems()).singleElement().asString().contains("1 event set aside");
    pass(ofMinutes(19));
    assertThat(courier.status().givenUp()).isZero();
    pass(ofMinutes(3));
    assertThat(courier.status().givenUp()).isEqualTo(1);
    assertThat(delivered).containsExactly("/b");
    startWithState();
    assertThat(problems()).isEmpty();
    assertThat(health.notes())
        .extracting(Trouble::text)
        .containsExactly("listener x will never get 1 event: no");
    pass(ofDays(1));
    assertThat(health.notes()).isEmpty();
  }

  @Test
  void aRefusalForGoodEndsAnEventThatIsSetAside() throws Exception {
    start();
    offer("/bad", "/b");
    pass(ofMinutes(1));
    answer = path -> DeliveryException.permanent("never");
    pass(ofMinutes(1));
    assertThat(courier.status())
        .extracting(Courier.Status::backlog, Courier.Status::givenUp)
        .containsExactly(0L, 1L);
  }

  @Test
  void beforeEventsAreGivenUpUntriedALaterOneGetsItsTry() throws Exception {
    giveUpAfter = ofSeconds(5);
    start();
    offer("/bad", "/b", "/c");
    pass(ofSeconds(6));
    assertThat(delivered).containsExactly("/b", "/c");
    assertThat(courier.status().givenUp()).isEqualTo(1);
  }

  @Test
  void aBrokenListenerIsNotWellAfterARestartUntilItHasWorked() throws Exception {
    giveUpAfter = Duration.ZERO;
    startWithState();
    offer("/bad", "/bad");
    pass(ofSeconds(1));
    startWithState();
    assertThat(problems())
        .containsExactly(
            "listener x is failing: no -> fix that; the problem ends when the listener has handled its next event");
    assertThat(courier.status().lastError()).isEqualTo("no");
    assertThat(health.notes()).singleElement().matches(note -> note.text().contains("2 events"));
    pass(ofDays(2));
    offer("/bad");
    pass(ofSeconds(1));
    assertThat(health.notes()).singleElement().matches(note -> note.text().contains("1 event:"));
    courier.passedTest();
    assertThat(problems()).isEmpty();
  }

  @Test
  void aTestMessageDoesNotEndTheProblemOfAnEventThatStillFails() throws Exception {
    start();
    offer("/bad");
    pass(ofSeconds(1));
    courier.passedTest();
    assertThat(problems()).hasSize(1);
  }

  @Test
  void aRateLimitIsAWaitForTenMinutesAndThenAFailure() throws Exception {
    answer = path -> DeliveryException.rateLimited("429", ofMinutes(4));
    start();
    Instant zero = time.now();
    offer("/a", "/b");
    pass(ofSeconds(1));
    assertThat(courier.status().state())
        .isEqualTo(
            new ListenerState.Waiting(zero.plus(ofMinutes(4)), ListenerState.Cause.RATE_LIMIT));
    assertThat(health.notes())
        .singleElement()
        .matches(note -> note.text().contains("asked by its server to wait"));
    pass(ofMinutes(10));
    assertThat(problems()).isEmpty();
    pass(ofMinutes(2));
    assertThat(problems()).hasSize(1);
    assertThat(calls).extracting(Call::paths).containsExactly("/a", "/a", "/a", "/a");
  }

  @Test
  void aRateLimitWithoutAPauseGetsTheUsualBackoffAndNoNote() throws Exception {
    answer = path -> calls.size() < 3 ? DeliveryException.rateLimited("429", Duration.ZERO) : null;
    start();
    offer("/a");
    pass(ofMillis(100));
    assertThat(health.notes()).isEmpty();
    pass(ofSeconds(2));
    assertThat(pausesAfter("/a", Duration.ZERO))
        .satisfiesExactly(
            first -> assertThat(first).isBetween(250L, 500L),
            second -> assertThat(second).isBetween(500L, 1_000L));
  }

  @Test
  void eachReasonIsLoggedOnceInASpell() throws Exception {
    answer =
        path ->
            calls.size() == 5
                ? null
                : new IOException(
                    calls.size() == 3 ? "other" : "request " + (1_000 + calls.size()));
    start();
    offer("/a", "/b");
    pass(ofSeconds(10));
    assertThat(logged.lines())
        .containsExactly(
            "WARN listener x is failing, and will be tried again: request 1001",
            "WARN listener x now fails for another reason, and will be tried again: other",
            "INFO listener x works again, after 4 failed attempts",
            "WARN listener x is failing, and will be tried again: request 1006");
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 300})
  void aDamagedEventIsSkippedAndCounted(int events) throws Exception {
    perBatch = true;
    startWithState();
    offer(IntStream.range(0, events).mapToObj(n -> "/" + n).toArray(String[]::new));
    Mishaps.damage(store, 1);
    pass(ofSeconds(1));
    assertThat(delivered)
        .singleElement()
        .asString()
        .endsWith("/" + (events - 3) + " /" + (events - 1));
    assertThat(courier.status())
        .isEqualTo(new Courier.Status("x", 0, 0, 1, null, new ListenerState.Idle()));
    assertThat(problems()).singleElement().asString().startsWith("event number " + (events - 1));
  }

  @Test
  void aListenerThatCannotReadItsBacklogIsAProblem() throws Exception {
    startWithState();
    offer("/a");
    Mishaps.kill(store);
    store = null;
    pass(ofSeconds(25));
    assertThat(problems())
        .anyMatch(
            problem -> problem.startsWith("listener x is failing: it cannot read its events"));
    assertThat(courier.status().failures()).isEqualTo(3);
  }

  @Test
  void aListenerThatIgnoresItsInterruptIsStuckUntilItReturns() throws Exception {
    health = new Health(time);
    timers = Scheduler.blocking(time);
    var alarms = Scheduler.blocking(time);
    List<Object> seen = new ArrayList<>();
    Listener deaf =
        event -> {
          assertThatThrownBy(alarms::awaitAll).isInstanceOf(InterruptedException.class);
          seen.add(courier.status().state());
          alarms.awaitAll();
          seen.add(courier.status().state());
          seen.add(courier.isCalling());
          seen.addAll(problems());
        };
    courier =
        Courier.start(
            new Route("x", deaf, Selection.ALL, false, ofSeconds(30), ofDays(1)),
            0,
            timers,
            new Courier.Shared(null, alarms, health, time));
    offer("/a");
    timers.awaitAll();
    assertThat(seen)
        .containsExactly(
            new ListenerState.Delivering(),
            new ListenerState.Stuck("timed out after 30s and does not stop"),
            true,
            "listener x is stuck: it timed out after 30s and does not stop -> restart Watchpot; if it is a plugin, it must return when it is interrupted");
    assertThat(problems()).isEmpty();
  }

  @Test
  void aRemovedListenerIsNoProblemButItsEventsAreANote() throws Exception {
    start();
    offer("/bad");
    pass(ofSeconds(1));
    courier.close(time.nanoTime(), true);
    assertThat(problems()).isEmpty();
    assertThat(health.notes())
        .extracting(Trouble::text)
        .containsExactly("listener x was removed, so it will never get 1 event");
  }

  @Test
  void atTheEndAFailingListenerIsTriedTwiceASecondForFiveSecondsAfterItsLastProgress()
      throws Exception {
    answer =
        path ->
            path.equals("/a") && time.elapsed().toSeconds() >= 23 ? null : new IOException("no");
    keepsOrder = true;
    startWithState();
    offer("/a", "/b");
    pass(ofSeconds(20));
    courier.finish();
    pass(ofMinutes(1));
    assertThat(pausesAfter("/b", Duration.ZERO))
        .allSatisfy(pause -> assertThat(pause).isBetween(250L, 500L));
    assertThat(calls.get(calls.size() - 1).millis()).isBetween(27_500L, 28_500L);
    assertThat(courier.awaitFinished()).isFalse();
    courier.close(time.nanoTime(), false);
    assertThat(logged.lines())
        .last()
        .isEqualTo("WARN listener x has not had 1 event, saved for its next start");
  }

  private void startWithState() throws IOException {
    closeTheState();
    health = new Health(time);
    store = Store.open(folder, Scheduler.blocking(time), time, health);
    start();
  }

  private void start() throws IOException {
    health = store == null ? new Health(time) : health;
    timers = Scheduler.blocking(time);
    BatchListener listener =
        events -> {
          String paths =
              events.stream().map(event -> event.path().toString()).collect(joining(" "));
          calls.add(new Call(paths, time.elapsed().toMillis()));
          Exception failure = answer.apply(paths);
          if (failure != null) {
            throw failure;
          }
          delivered.add(paths);
        };
    var route =
        new Route(
            "x",
            listener,
            Selection.ALL,
            perBatch,
            ofMinutes(1),
            giveUpAfter,
            Filter.NONE,
            Waits.NONE,
            keepsOrder);
    courier = Courier.start(route, head, timers, new Courier.Shared(store, timers, health, time));
  }

  private void offer(String... paths) {
    offer(Stream.of(paths).map(Samples::created).toArray(Event[]::new));
  }

  private void offer(Event... events) {
    var batch = new EventBatch(head + 1, List.of(events));
    head = batch.last();
    if (store != null) {
      store.commit("w", null, batch);
    }
    courier.offer(batch);
  }

  private void pass(Duration span) throws Exception {
    timers.after(span.plusNanos(1), () -> {}).await();
  }

  private List<String> problems() {
    return health.problems().stream()
        .map(problem -> problem.text() + " -> " + problem.remedy())
        .toList();
  }

  /** Returns the milliseconds between the calls for a path, from some time on. */
  private List<Long> pausesAfter(String path, Duration from) {
    List<Long> times =
        calls.stream()
            .filter(call -> call.paths().equals(path) && call.millis() >= from.toMillis())
            .map(Call::millis)
            .toList();
    return IntStream.range(1, times.size()).mapToObj(i -> times.get(i) - times.get(i - 1)).toList();
  }
}
