package dev.watchpot.watch.monitor;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofNanos;
import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Hours;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.pending.PendingChange;
import dev.watchpot.watch.pending.PendingChanges;
import dev.watchpot.watch.snapshot.Entry;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Measures how long a watch has seen no change. */
public final class Boredom {
  private final Watch watch;
  private final Start start;
  private final PendingChanges pending;
  private final Sweeper sweeper;
  private final Hours hours;
  private final Timekeeper time;
  private final boolean once;
  private Instant quietSince;

  /** The same moment on the monotonic clock, which alone decides. */
  private volatile long quietSinceNanos;

  private boolean alerted;

  /**
   * The held path that has postponed the alarm last. While it still does, the others need no look.
   */
  private String busiest = Pathnames.TOP;

  Boredom(Watch watch, Start start, Sweeper sweeper, Context context) {
    this.watch = watch;
    this.start = start;
    pending = sweeper.pending();
    this.sweeper = sweeper;
    time = context.time();
    once = context.once();
    hours = new Hours(watch.boredHours());
    start();
  }

  /**
   * Sets the clock. It is set again after the first sweep, so that a long first sweep does not
   * count as quiet time.
   */
  void start() {
    Checkpoint checkpoint = start.checkpoint();
    quietSince = checkpoint == null ? time.now() : checkpoint.quietSince();
    quietSinceNanos = time.nanoTime();
    // Only an alarm counts the time while Watchpot was down. A watch that stops when bored would
    // stop at once after a long downtime.
    if (checkpoint != null && watch.whenBored() == Watch.WhenBored.ALERT) {
      quietSinceNanos =
          requireNonNullElse(
              start.quietSinceNanos(),
              quietSinceNanos - Durations.nanos(Duration.between(quietSince, time.now())));
      // The alert ends if bored-after has been raised since.
      alerted = checkpoint.alerted() && quiet().compareTo(watch.boredAfter()) >= 0;
    }
  }

  /**
   * Restarts the clock if a change counts. If the alarm had been raised, it returns how long the
   * quiet has lasted.
   */
  Optional<Duration> note(Findings findings) {
    if (findings.changes().stream().map(PendingChange::change).noneMatch(this::isResetBy)) {
      return Optional.empty();
    }
    Optional<Duration> ended = alerted ? Optional.of(quiet()) : Optional.empty();
    quietSince = time.now();
    quietSinceNanos = time.nanoTime();
    alerted = false;
    return ended;
  }

  void alert() {
    alerted = true;
  }

  boolean isAlerted() {
    return alerted;
  }

  Instant quietSince() {
    return quietSince;
  }

  long quietSinceNanos() {
    return quietSinceNanos;
  }

  Duration quiet() {
    return ofNanos(time.nanoTime() - quietSinceNanos);
  }

  boolean isDue() {
    return left().compareTo(Duration.ZERO) <= 0;
  }

  /**
   * A script goes on when the watch stops, and must not get half a file. So the stop waits for a
   * writer, up to {@code settle-max}.
   */
  boolean waitsForWriter() throws InterruptedException {
    return watch.whenBored() == Watch.WhenBored.STOP
        && quiet().compareTo(watch.settleMax()) < 0
        && sweeper.hasOpenFile();
  }

  /** Returns how long it is until the watch is bored. That is zero or less once it is due. */
  Duration left() {
    if (alerted || watch.boredAfter().equals(Watch.NEVER)) {
      return Watch.NEVER;
    } else if (watch.whenBored() == Watch.WhenBored.STOP) {
      // A stop would lose the held changes, and those that an outage hides.
      boolean mayStop = pending.isEmpty() && !sweeper.hasOutage() && !once;
      return mayStop ? leftAfter(quiet()) : Watch.NEVER;
    }
    Duration left = leftAfter(quiet());
    if (left.compareTo(Duration.ZERO) > 0) {
      return left;
    }
    // A held file postpones an alarm only for as long as it keeps changing.
    if (leftAfter(stillFor(busiest)).compareTo(Duration.ZERO) <= 0) {
      busiest =
          pending.pathsThatAre(state -> true).min(comparing(this::stillFor)).orElse(Pathnames.TOP);
    }
    return leftAfter(stillFor(busiest));
  }

  /**
   * Returns how long it is since the last event, or since a later change to a held path that
   * counts.
   */
  private Duration stillFor(String path) {
    return pending
        .find(path)
        .filter(state -> mayBeResetBy(path))
        .map(state -> Durations.min(quiet(), ofNanos(time.nanoTime() - state.activeAt())))
        .orElseGet(this::quiet);
  }

  private Duration leftAfter(Duration quiet) {
    Instant now = time.now();
    return Duration.between(
        now,
        hours.after(
            now.minus(quiet).atZone(ZoneId.systemDefault()),
            ofNanos(Durations.nanos(watch.boredAfter())),
            now.plus(ofDays(1))));
  }

  /** Returns whether a change is of the kind that this watch is waiting for. */
  private boolean isResetBy(Change change) {
    // A chown or chmod to the same value moves ctime alone, and so looks like a hidden write.
    boolean mayBeAttributes = change.changed().equals(List.of("ctime"));
    return watch.boredUnless().contains(change.type())
        && (!mayBeAttributes || watch.boredUnless().contains(Event.Type.ATTRIBUTES))
        && isLargeEnough(change.entry());
  }

  /** Returns whether the event that a held path is going to get could reset it. */
  private boolean mayBeResetBy(String heldPath) {
    Optional<Entry> before = pending.reported().find(heldPath).filter(Entry::isSeen);
    Optional<Entry> after = pending.seen().find(heldPath);
    Set<Event.Type> possible =
        before.isEmpty()
            ? Set.of(Event.Type.CREATED, Event.Type.MOVED)
            : after.isEmpty()
                ? Set.of(Event.Type.DELETED, Event.Type.MOVED)
                : Set.of(Event.Type.MODIFIED, Event.Type.ATTRIBUTES);
    return !Collections.disjoint(possible, watch.boredUnless())
        && after.or(() -> before).filter(this::isLargeEnough).isPresent();
  }

  private boolean isLargeEnough(Entry entry) {
    return watch.boredMinSize() == 0
        || (entry.kind() == Event.Kind.FILE && entry.meta().size() >= watch.boredMinSize());
  }

  /** Returns what a bored watch lacks. With some settings, other changes may well have come. */
  public static String lackOf(Watch watch) {
    return watch.boredUnless().equals(Event.Type.changes()) && watch.boredMinSize() == 0
        ? "no change"
        : "no change that counts";
  }
}
