package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;

import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.linux.Errno;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.ListenerProgress;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Decides which events each attempt takes, and what follows it. This is the only place where an
 * event leaves a listener: as delivered, as skipped, or after an error that counts it.
 *
 * <p>For example, /a fails for 30 seconds while /b waits. Then /b is tried. If that fails too, the
 * listener is down, and both keep their order. If it works, the fault lies with /a, which is
 * {@linkplain SetAside set aside}.
 */
final class Retries {
  private static final Duration FIRST_PAUSE = ofMillis(500);
  private static final Duration MAX_PAUSE = ofMinutes(1);
  private static final Duration MIN_PAUSE = ofMillis(10);
  private static final Duration MAX_REQUESTED_PAUSE = ofHours(1);
  private static final Duration TRY_LATER_EVENT_AFTER = ofSeconds(30);

  /** A server that only ever asks for a slower pace counts as failing after this long. */
  private static final Duration MAX_RATE_LIMITED = ofMinutes(10);

  /** The events of one attempt. */
  sealed interface Task {
    List<Event> events();
  }

  private record Oldest(List<Event> events) implements Task {}

  /** One event from further back, to learn whether the listener works at all. */
  private record Later(List<Event> events, int position) implements Task {}

  private record Aside(List<Event> events, SetAside.Item item) implements Task {}

  private final Backlog backlog;
  private final FailureLog log;
  private final Timekeeper time;
  private final FailureClock clock;
  private final SetAside aside;
  private final Random jitter;

  /**
   * When the oldest events, those set aside, and any at all may be tried again, on the monotonic
   * clock.
   */
  private long oldestDue;

  private long asideDue;
  private long requestedUntil;

  /**
   * The size of the batch that is being retried, so that a retry is the same message. Otherwise it
   * is 0.
   */
  private int batch;

  private int largestBatch = Integer.MAX_VALUE;
  private int failuresInARow;
  private long failingSince;
  private int asideFailures;
  private int laterTries;
  private int slowDowns;
  private long slowedSince;
  private @Nullable Later later;

  /**
   * Whether the oldest event must stay behind those set aside, and there is no room for it among
   * them.
   */
  private boolean blocked;

  Retries(Backlog backlog, FailureLog log, Timekeeper time) throws IOException {
    this.backlog = backlog;
    this.log = log;
    this.time = time;
    ListenerProgress saved = backlog.saved();
    clock = new FailureClock(backlog.size(), saved.attempts(), time);
    batch = saved.attempts().batch();
    aside = new SetAside(time);
    for (ListenerProgress.SetAside one : saved.setAside()) {
      backlog.load(one.seq()).ifPresent(event -> aside.add(one.seq(), event, one.millis()));
    }
    log.lost(Backlog.Loss.ofSavedEvents(saved.setAside().size() - aside.size()));
    jitter = new Random(time.nanoTime());
    requestedUntil = time.nanoTime();
    endPauses();
  }

  int setAside() {
    return aside.size();
  }

  ListenerProgress toSave(ListenerProgress.Delivery delivery) {
    return new ListenerProgress(
        clock.oldest(backlog.size(), batch), delivery, log.toSave(), aside.toSave());
  }

  /** Notes that events have joined the backlog. */
  void add(long count, Route route) {
    clock.add(count, route.giveUpAfter());
  }

  /** Ends the pauses after failures, though not one that the receiver has asked for. */
  void endPauses() {
    oldestDue = time.nanoTime();
    asideDue = oldestDue;
  }

  Duration requestedPause() {
    return until(requestedUntil);
  }

  /**
   * Returns how long it is until the next attempt, if the backlog has to wait for {@code ownWait}
   * anyway.
   */
  Duration left(Duration ownWait) {
    Duration forAside = aside.size() == 0 ? Watch.NEVER : until(asideDue);
    Duration forOldest =
        backlog.size() == 0 || blocked ? Watch.NEVER : Durations.max(until(oldestDue), ownWait);
    return Durations.max(requestedPause(), Durations.min(forAside, forOldest));
  }

  /** Returns the next attempt's events, which may be none. */
  Task next(Route route, Pacer pacer) {
    if (later != null) {
      return later;
    } else if (aside.size() > 0 && until(asideDue).isZero()) {
      SetAside.Item item = aside.next();
      return new Aside(List.of(item.event()), item);
    }
    int limit =
        (int)
            Math.min(
                Math.min(pacer.begin(route.waits()), route.limit()),
                batch == 0 ? largestBatch : batch);
    return new Oldest(
        aside.size() == 0
            ? backlog.peek(limit)
            : notHeldUp(backlog.peek(Math.min(limit, SetAside.LIMIT))));
  }

  /**
   * Returns the first events, up to one that is held up. If the very first is, it joins those set
   * aside.
   */
  private List<Event> notHeldUp(List<Event> events) {
    PathOrder order = aside.order();
    List<Event> free = events.stream().takeWhile(event -> !order.holdsUp(event)).toList();
    if (free.isEmpty() && !events.isEmpty()) {
      blocked = aside.room() == 0;
      moveAside(blocked ? 0 : 1);
    }
    return free;
  }

  void succeeded(Task task) {
    if (task instanceof Later tried) {
      log.setAside(backlog.peek(1).get(0), tried.position());
      moveAside(tried.position());
    }
    // That an event which was set aside works says nothing about the oldest ones, if those fail.
    if (!(task instanceof Aside) || backlog.size() == 0) {
      failuresInARow = 0;
      laterTries = 0;
      clock.stop();
    }
    slowDowns = 0;
    remove(task);
    if (failuresInARow == 0 && aside.size() == 0) {
      log.works();
    }
  }

  /** Events that the filter has passed over say nothing about the listener. */
  void skipped(Route route, Task task) {
    if (task instanceof Later) {
      retryOrGiveUp(route);
    } else {
      removeUndelivered(task);
    }
  }

  /** Has the same events tried again after a pause, which counts as no failure. */
  void postpone(Duration pause) {
    later = null;
    oldestDue = after(pause);
    asideDue = after(Durations.max(pause, until(asideDue)));
  }

  /** Returns whether the events have been given up. */
  boolean failed(Route route, Task task, DeliveryException failure, long began) {
    int count = task.events().size();
    requestedUntil =
        after(Durations.min(failure.pause().orElse(Duration.ZERO), MAX_REQUESTED_PAUSE));
    batch = task instanceof Oldest ? count : batch;
    if (failure.isRateLimited() && isOnlyRateLimited(began)) {
      requestedUntil = requestedPause().isZero() ? after(backoff(slowDowns)) : requestedUntil;
      later = null;
      return false;
    } else if (failure.isTooLarge() && count > 1) {
      batch = 0;
      largestBatch = (count + 1) / 2;
      return false;
    }
    log.failed(explain(failure));
    boolean isFinal = failure.pause().isEmpty() || route.giveUpAfter().isZero();
    if (task instanceof Aside tried) {
      asideFailed(route, tried, isFinal, began);
    } else if (task instanceof Later) {
      retryOrGiveUp(route);
    } else {
      oldestFailed(route, task, isFinal, began);
    }
    return isFinal && task instanceof Oldest;
  }

  private void oldestFailed(Route route, Task task, boolean isFinal, long began) {
    failingSince = failuresInARow++ == 0 ? began : failingSince;
    if (isFinal) {
      log.gaveUp(task.events().get(0), task.events().size());
      largestBatch = Integer.MAX_VALUE;
      clock.stop();
      remove(task);
      return;
    }
    clock.start(began);
    // Before events are given up untried, a later one gets its try too.
    if (route.maySetAside()
        && requestedPause().isZero()
        && (untilLaterTry().isZero() || expired(route) > 0)) {
      later = chooseLater();
    }
    if (later == null) {
      retryOrGiveUp(route);
    }
  }

  /**
   * It takes the nearest events and the farthest one in turns, since many in a row may be at fault.
   */
  private @Nullable Later chooseLater() {
    List<Event> events = List.copyOf(backlog.peek(aside.room() + 1));
    List<Integer> free =
        aside.order().freeAmong(events).stream().filter(position -> position > 0).toList();
    if (free.isEmpty()) {
      return null;
    }
    int position = free.get(laterTries % 2 == 0 ? laterTries / 2 % free.size() : free.size() - 1);
    laterTries++;
    return new Later(List.of(events.get(position)), position);
  }

  private void retryOrGiveUp(Route route) {
    later = null;
    int expired = expired(route);
    if (expired > 0) {
      List<Event> events = backlog.peek(expired);
      log.gaveUp(events.get(0), events.size());
      remove(new Oldest(events));
      return;
    }
    log.willRetry();
    Duration pause =
        Durations.min(
            backoff(failuresInARow),
            route.giveUpAfter().minusMillis(clock.oldest(backlog.size(), batch).millis()));
    oldestDue =
        after(
            Durations.max(
                MIN_PAUSE,
                untilLaterTry().isZero() ? pause : Durations.min(pause, untilLaterTry())));
  }

  private void asideFailed(Route route, Aside task, boolean isFinal, long began) {
    if (isFinal || aside.age(task.item()).compareTo(route.giveUpAfter()) >= 0) {
      log.gaveUp(task.item().event(), 1);
      removeUndelivered(task);
      return;
    }
    // Each gets about one try in a backoff. A slow failure must also leave most of the time to the
    // backlog.
    Duration share = backoff(++asideFailures).dividedBy(aside.passTurn());
    asideDue = after(Durations.max(share, ofNanos(time.nanoTime() - began).multipliedBy(3)));
  }

  /**
   * Events are set aside only for a listener that works. So it is well again when the last of them
   * has gone.
   */
  private void removeUndelivered(Task task) {
    remove(task);
    if (task instanceof Aside && aside.size() == 0 && failuresInARow == 0) {
      log.works();
    }
  }

  private void remove(Task task) {
    if (task instanceof Aside done) {
      aside.remove(done.item());
      asideFailures = 0;
      blocked = false;
      return;
    }
    backlog.remove(task.events().size());
    later = null;
    batch = 0;
    if (backlog.size() == 0) {
      failuresInARow = 0;
      largestBatch = Integer.MAX_VALUE;
      clock.stop();
    }
  }

  private void moveAside(int count) {
    for (int i = 0; i < count; i++) {
      Event event = backlog.peek(1).get(0);
      long failedMillis = clock.oldest(backlog.size(), 0).millis();
      aside.add(backlog.remove(1), event, failedMillis);
      batch = 0;
    }
  }

  private boolean isOnlyRateLimited(long now) {
    slowedSince = slowDowns++ == 0 ? now : slowedSince;
    return now - slowedSince < MAX_RATE_LIMITED.toNanos();
  }

  private int expired(Route route) {
    return (int) Math.min(Integer.MAX_VALUE, clock.olderThan(route.giveUpAfter(), backlog.size()));
  }

  private Duration untilLaterTry() {
    return until(failingSince + TRY_LATER_EVENT_AFTER.toNanos());
  }

  private Duration until(long nanoTime) {
    return ofNanos(Math.max(0, nanoTime - time.nanoTime()));
  }

  private long after(Duration pause) {
    return time.nanoTime() + Durations.nanos(pause);
  }

  /** The jitter keeps many hosts from returning to one server in step. */
  private Duration backoff(int inARow) {
    long most = Math.min(FIRST_PAUSE.toMillis() << Math.min(inARow - 1, 20), MAX_PAUSE.toMillis());
    return ofMillis(jitter.nextLong(most / 2, most + 1));
  }

  private static String explain(DeliveryException failure) {
    String why = Words.why(failure);
    return Errno.READ_ONLY.is(failure)
        ? why
            + "; the service may write only where a drop-in sets ReadWritePaths, as the manual's service.md shows"
        : why;
  }
}
