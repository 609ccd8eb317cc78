package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofNanos;

import dev.watchpot.api.Event;
import dev.watchpot.base.text.Durations;
import dev.watchpot.deliver.delivery.ListenerState.Cause;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.ListenerProgress;
import java.time.Duration;
import java.time.Instant;
import java.util.OptionalLong;
import java.util.function.Predicate;

/**
 * The one rule for when a listener's next delivery begins. A delivery takes all that waits at that
 * moment, in as many calls and retries as that needs.
 */
final class Pacer {
  private final Backlog backlog;
  private final Timekeeper time;

  /**
   * How many events have come since the present or last delivery began. The older ones belong to
   * it.
   */
  private long newcomers;

  /** When the first and the latest of those came, on the monotonic clock. */
  private long firstCame;

  private long latestCame;
  private boolean urgent;
  private boolean alarm;
  private boolean packageManagerRunning;
  private OptionalLong lastCall = OptionalLong.empty();
  private long lastCallMillis;

  Pacer(Backlog backlog, Timekeeper time) {
    this.backlog = backlog;
    this.time = time;
    firstCame = time.nanoTime();
    latestCame = firstCame;
    ListenerProgress.Delivery saved = backlog.saved().delivery();
    newcomers = Math.max(0, backlog.size() - saved.owed());
    urgent = saved.urgent();
    lastCallMillis = saved.lastCallMillis();
    if (lastCallMillis != 0) {
      // A clock that was set back meanwhile makes the wait start anew, and no longer than that.
      lastCall =
          OptionalLong.of(
              firstCame
                  - Durations.nanos(
                      Duration.between(Instant.ofEpochMilli(lastCallMillis), time.now())));
    }
  }

  /** Notes that {@code count} events of a batch have joined the backlog. */
  void add(long count, EventBatch batch, Route route) {
    latestCame = time.nanoTime();
    firstCame = newcomers == 0 || backlog.size() == count ? latestCame : firstCame;
    newcomers += count;
    Waits waits = route.waits();
    // The events of a flood are made one by one, so they are searched only if that can matter.
    boolean mayBeAlarm =
        !waits.areNone() && !Event.Type.changes().containsAll(batch.counts().keySet());
    alarm = alarm || (mayBeAlarm && takesAny(batch, route, Pacer::isAlarm));
    urgent =
        urgent
            || alarm
            || (waits.notableEndsSettle()
                && !waits.settle().isZero()
                && takesAny(batch, route, Event::notable));
  }

  void setPackageManagerRunning(boolean running) {
    packageManagerRunning = running;
  }

  /** Returns how long it is until the listener may be called. */
  Duration left(Waits waits) {
    return owed() > 0 || waits.areNone()
        ? Duration.ZERO
        : ofNanos(Math.max(0, nanosLeft(waits, cause(waits))));
  }

  /** Returns the wait that ends last. Either of its two limits ends the wait for quiet. */
  Cause cause(Waits waits) {
    boolean forPackages = waits.forPackageManager() && packageManagerRunning && !alarm;
    Cause quiet =
        nanosLeft(waits, Cause.SETTLE) <= nanosLeft(waits, Cause.SETTLE_MAX)
            ? Cause.SETTLE
            : Cause.SETTLE_MAX;
    Cause first = forPackages ? Cause.PACKAGE_MANAGER : urgent ? Cause.AT_MOST_EVERY : quiet;
    return nanosLeft(waits, Cause.AT_MOST_EVERY) >= nanosLeft(waits, first)
        ? Cause.AT_MOST_EVERY
        : first;
  }

  /** Begins a delivery, unless one is under way. Returns how many events a call may take. */
  long begin(Waits waits) {
    if (waits.areNone() || owed() == 0) {
      newcomers = 0;
      urgent = false;
      alarm = false;
    }
    return owed();
  }

  void noteCall() {
    lastCall = OptionalLong.of(time.nanoTime());
    lastCallMillis = time.now().toEpochMilli() + 1;
  }

  ListenerProgress.Delivery toSave(Waits waits) {
    return waits.areNone()
        ? ListenerProgress.NONE.delivery()
        : new ListenerProgress.Delivery(lastCallMillis, owed(), urgent);
  }

  private long owed() {
    return Math.max(0, backlog.size() - newcomers);
  }

  private long nanosLeft(Waits waits, Cause cause) {
    long now = time.nanoTime();
    return switch (cause) {
      case SETTLE -> Durations.nanos(waits.settle()) - (now - latestCame);
      case SETTLE_MAX, PACKAGE_MANAGER -> Durations.nanos(waits.settleMax()) - (now - firstCame);
      case AT_MOST_EVERY, RATE_LIMIT ->
          lastCall.isEmpty()
              ? 0
              : Durations.nanos(waits.atMostEvery()) - (now - lastCall.getAsLong());
    };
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
