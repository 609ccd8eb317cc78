package dev.watchpot.deliver.delivery;

import static dev.watchpot.deliver.delivery.Pause.Key.AT_MOST_EVERY;
import static dev.watchpot.deliver.delivery.Pause.Key.SETTLE;
import static dev.watchpot.deliver.delivery.Pause.Key.SETTLE_MAX;
import static java.time.Duration.ofNanos;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Event;
import dev.watchpot.base.text.Durations;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.Cursor;
import dev.watchpot.state.EventBatch;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/**
 * The one rule for when a listener's next delivery begins. A delivery takes all that waits at that
 * moment, in as many calls and retries as that needs. Thread-safe.
 */
final class Pacer {
  private final Backlog backlog;
  private final Timekeeper time;

  /** How many of the oldest events belong to the delivery that is under way. */
  @GuardedBy("this")
  private long owed;

  /** When the first and the latest of the other events came, on the monotonic clock. */
  @GuardedBy("this")
  private long firstCame;

  @GuardedBy("this")
  private long latestCame;

  @GuardedBy("this")
  private boolean urgent;

  @GuardedBy("this")
  private boolean alarm;

  @GuardedBy("this")
  private boolean packageManagerRunning;

  @GuardedBy("this")
  private OptionalLong lastCall = OptionalLong.empty();

  Pacer(Backlog backlog, Timekeeper time) {
    this.backlog = backlog;
    this.time = time;
    firstCame = time.nanoTime();
    latestCame = firstCame;
    Cursor.Delivery saved = backlog.delivery();
    owed = Math.min(saved.owed(), backlog.size());
    urgent = saved.urgent();
    if (saved.lastCallMillis() != 0) {
      // A clock that was set back meanwhile makes the wait start anew, and no longer than that.
      lastCall =
          OptionalLong.of(
              firstCame
                  - Durations.nanos(
                      Duration.between(Instant.ofEpochMilli(saved.lastCallMillis()), time.now())));
    }
  }

  /** Runs {@code add}, which puts a batch into the backlog. Returns whether that ends the quiet. */
  synchronized boolean offer(EventBatch batch, Route route, LongSupplier add) {
    boolean noneWaited = backlog.size() <= owed;
    if (add.getAsLong() == 0) {
      return false;
    }
    latestCame = time.nanoTime();
    firstCame = noneWaited ? latestCame : firstCame;
    // The events of a flood are made one by one, so they are searched only if the counts allow an
    // alarm.
    boolean mayBeAlarm = !Event.Type.changes().containsAll(batch.counts().keySet());
    alarm =
        alarm || (mayBeAlarm && !route.waits().areNone() && takesAny(batch, route, Pacer::isAlarm));
    urgent =
        urgent
            || alarm
            || (!route.waits().settle().isZero() && takesAny(batch, route, Event::notable));
    if (urgent) {
      save(backlog.delivery().lastCallMillis());
    }
    return urgent && owed == 0;
  }

  /** Returns whether that is news. */
  synchronized boolean setPackageManagerRunning(boolean running) {
    boolean changed = packageManagerRunning != running;
    packageManagerRunning = running;
    return changed;
  }

  /** Returns how long it is until the listener may be called. */
  synchronized Duration left(Waits waits) {
    if (owed > 0 || waits.areNone()) {
      return Duration.ZERO;
    }
    return ofNanos(Math.max(0, nanosLeft(waits, decidingKey(waits))));
  }

  /** Returns why events wait, unless there are none, or they are due. */
  synchronized Optional<Pause> pause(Waits waits) {
    Duration left = left(waits);
    return left.isZero() || backlog.size() == 0
        ? Optional.empty()
        : Optional.of(new Pause(time.now().plus(left), decidingKey(waits)));
  }

  /** Either limit ends the wait for quiet. The time between deliveries holds in any case. */
  @GuardedBy("this")
  private Pause.Key decidingKey(Waits waits) {
    if (waits.forPackageManager() && packageManagerRunning && !alarm) {
      return nanosLeft(waits, AT_MOST_EVERY) >= nanosLeft(waits, SETTLE_MAX)
          ? AT_MOST_EVERY
          : Pause.Key.PACKAGE_MANAGER;
    }
    Pause.Key quiet =
        nanosLeft(waits, SETTLE) <= nanosLeft(waits, SETTLE_MAX) ? SETTLE : SETTLE_MAX;
    return urgent || nanosLeft(waits, AT_MOST_EVERY) >= nanosLeft(waits, quiet)
        ? AT_MOST_EVERY
        : quiet;
  }

  @GuardedBy("this")
  private long nanosLeft(Waits waits, Pause.Key key) {
    long now = time.nanoTime();
    return switch (key) {
      case SETTLE -> Durations.nanos(waits.settle()) - (now - latestCame);
      case SETTLE_MAX, PACKAGE_MANAGER -> Durations.nanos(waits.settleMax()) - (now - firstCame);
      case AT_MOST_EVERY ->
          lastCall.isEmpty()
              ? 0
              : Durations.nanos(waits.atMostEvery()) - (now - lastCall.getAsLong());
    };
  }

  /** Begins a delivery, unless one is under way. Returns how many events a call may take. */
  synchronized long begin(Waits waits) {
    if (waits.areNone()) {
      owed = 0;
      urgent = false;
      alarm = false;
      return Long.MAX_VALUE;
    } else if (owed == 0) {
      owed = backlog.size();
      urgent = false;
      alarm = false;
      save(backlog.delivery().lastCallMillis());
    }
    return owed;
  }

  /** Notes how many events an attempt has ended, and whether it has called the listener. */
  synchronized void attempted(Waits waits, long ended, boolean called) {
    owed = Math.max(0, Math.min(owed - ended, backlog.size()));
    lastCall = called ? OptionalLong.of(time.nanoTime()) : lastCall;
    if (!waits.areNone()) {
      save(called ? time.now().toEpochMilli() + 1 : backlog.delivery().lastCallMillis());
    } else {
      backlog.note(Cursor.Delivery.NONE);
    }
  }

  @GuardedBy("this")
  private void save(long lastCallMillis) {
    backlog.note(new Cursor.Delivery(lastCallMillis, owed, urgent));
  }

  private static boolean takesAny(EventBatch batch, Route route, Predicate<Event> wanted) {
    return batch.events().stream()
        .anyMatch(event -> wanted.test(event) && route.selection().takes(event));
  }

  private static boolean isAlarm(Event event) {
    return event.crashed()
        || event.type() == Event.Type.BORED
        || event.type() == Event.Type.UNREADABLE;
  }
}
