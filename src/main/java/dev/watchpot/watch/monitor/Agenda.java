package dev.watchpot.watch.monitor;

import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;

import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Durations;
import dev.watchpot.schedule.Pace;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.scan.IdleCheck;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Knows every reason for which a monitor wakes, and sleeps until the first of them is due. */
final class Agenda implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Agenda.class);
  private static final Duration PAUSE = ofSeconds(1);

  /** A reason to wake. Of two that are due, the one that has been due for longer comes first. */
  enum Wake {
    /** A reload is about to take paths away from the watch. */
    RELOAD,
    HEARTBEAT,
    INTERVAL,
    /** Nothing has changed for {@code bored-after}. */
    BOREDOM,
    /** A window of planned work opens or closes, or a run of the package manager ends. */
    REQUEST,
    /** The wait of a held path is over. */
    HELD_CHANGE,
    /** The kernel has told of a change. */
    HINT,
    /** The hash of a large file is ready. */
    HASH
  }

  private final Watch watch;
  private final Timekeeper time;
  private final BooleanSupplier hasRoom;
  private final Map<Wake, Supplier<Duration>> countdowns = new EnumMap<>(Wake.class);

  /**
   * When other threads have asked for a wake. Like all times here, these are on the monotonic
   * clock.
   */
  private final Map<Wake, Long> requested = new ConcurrentHashMap<>();

  private final AtomicLong idleChecks = new AtomicLong();
  private volatile @Nullable Thread sleeper;
  private Optional<IdleChecker.Takeover> takeover = Optional.empty();
  private OptionalLong pausedUntil = OptionalLong.empty();
  private long nextSweep;
  private long nextHeartbeat;
  private boolean sweptByInterval;

  /** Sweeps wait while {@code hasRoom} says that their events could not be held. */
  Agenda(Watch watch, BooleanSupplier hasRoom, Timekeeper time) {
    this.watch = watch;
    this.hasRoom = hasRoom;
    this.time = time;
    nextSweep = time.nanoTime();
    nextHeartbeat = nextSweep + Durations.nanos(watch.heartbeat());
    countdowns.put(Wake.HEARTBEAT, () -> ofNanos(nextHeartbeat - time.nanoTime()));
    countdowns.put(
        Wake.INTERVAL,
        () ->
            takeover.filter(IdleChecker.Takeover::goesOn).isPresent()
                ? Watch.NEVER
                : ofNanos(nextSweep - time.nanoTime()));
  }

  /** Wakes for this reason whenever {@code left} says that no time is left. */
  void countDown(Wake reason, Supplier<Duration> left) {
    countdowns.put(reason, left);
  }

  /** Wakes for this reason as soon as it can. Any thread may call this. */
  void wakeFor(Wake reason) {
    requested.putIfAbsent(reason, time.nanoTime());
    LockSupport.unpark(sleeper);
  }

  /** Sleeps until something is due, and returns what. The first interval is due at once. */
  Wake awaitNext() throws InterruptedException {
    sleeper = Thread.currentThread();
    if (sweptByInterval && watch.pace() == Pace.FIXED_DELAY) {
      nextSweep = time.nanoTime() + Durations.nanos(watch.interval());
    }
    while (!Thread.interrupted()) {
      Wake first = Wake.RELOAD;
      Duration least = Watch.NEVER;
      for (Wake reason : Wake.values()) {
        Duration left = left(reason);
        if (left.compareTo(least) < 0) {
          first = reason;
          least = left;
        }
      }
      if (Durations.nanos(least) > 0) {
        time.park(Durations.nanos(least));
      } else if (!isSweep(first) || mayGoOn()) {
        return begin(first);
      }
    }
    throw new InterruptedException();
  }

  /** Returns whether a heartbeat is due in the middle of a sweep, and takes it as sent. */
  boolean takeHeartbeat() {
    boolean due = nextHeartbeat - time.nanoTime() <= 0;
    if (due) {
      nextHeartbeat = following(nextHeartbeat, watch.heartbeat());
    }
    return due;
  }

  /** Has the next interval end this long from now, whatever the pace. */
  void sweepIn(Duration interval) {
    sweptByInterval = false;
    nextSweep = time.nanoTime() + Durations.nanos(interval);
  }

  /** Lets the idle checker do the intervals, until that finds a change or another sweep comes. */
  void leaveTo(IdleChecker checker, IdleCheck check) {
    takeover =
        checker.takeOver(watch.interval(), check, idleChecks, () -> LockSupport.unpark(sleeper));
  }

  /** Returns how many sweeps the idle checker has replaced. */
  long idleChecks() {
    return idleChecks.get();
  }

  @Override
  public void close() {
    takeBack();
  }

  private void takeBack() {
    takeover.ifPresent(IdleChecker.Takeover::end);
  }

  private Duration left(Wake reason) {
    Long requestedAt = requested.get(reason);
    Duration left =
        requestedAt != null
            ? ofNanos(requestedAt - time.nanoTime())
            : countdowns.getOrDefault(reason, () -> Watch.NEVER).get();
    return isSweep(reason) && pausedUntil.isPresent()
        ? Durations.max(left, ofNanos(pausedUntil.getAsLong() - time.nanoTime()))
        : left;
  }

  private static boolean isSweep(Wake reason) {
    return reason != Wake.HEARTBEAT && reason != Wake.RELOAD;
  }

  private boolean mayGoOn() {
    boolean room = hasRoom.getAsBoolean();
    if (!room && pausedUntil.isEmpty()) {
      LOG.warn(
          "[{}] sweeps pause until the state can be saved; what changes meanwhile is reported then",
          watch.name());
    }
    pausedUntil = room ? OptionalLong.empty() : OptionalLong.of(time.nanoTime() + PAUSE.toNanos());
    return room;
  }

  private Wake begin(Wake reason) {
    requested.remove(reason);
    sweptByInterval = reason == Wake.INTERVAL;
    if (reason == Wake.HEARTBEAT) {
      nextHeartbeat = following(nextHeartbeat, watch.heartbeat());
    } else {
      // The sweep is about to change the snapshot that the checker compares with.
      takeBack();
      nextSweep = sweptByInterval ? following(nextSweep, watch.interval()) : nextSweep;
    }
    return reason;
  }

  /** Counting from the due time avoids drift. A turn that has been missed is not made up. */
  private long following(long due, Duration interval) {
    long now = time.nanoTime();
    long nanos = Durations.nanos(interval);
    return (now - due < nanos ? due : now) + nanos;
  }
}
