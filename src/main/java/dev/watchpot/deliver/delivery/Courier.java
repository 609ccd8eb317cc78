package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Handle;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.Store;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes one listener its events: in order, at least once, and without holding anyone else up. */
public final class Courier {
  private static final Logger LOG = LoggerFactory.getLogger(Courier.class);

  /** At the end, a failing listener is tried this often, for this long at most. */
  private static final Duration LAST_PAUSE = ofMillis(500);

  private static final Duration LAST_CHANCE = ofSeconds(5);

  /** How long to wait after the saved state could not be read. */
  private static final Duration STORE_PAUSE = ofMinutes(1);

  /**
   * How a listener stands; {@code failures} and {@code givenUp} count attempts and events since the
   * start.
   */
  public record Status(
      String name,
      long backlog,
      long failures,
      long givenUp,
      boolean failing,
      @Nullable String lastError,
      Optional<Pause> pause) {}

  private enum Phase {
    RUNNING,
    /** No more events will come. */
    FINISHING,
    /** No further attempt starts. */
    STOPPED
  }

  /** How an attempt has ended, if not in a failure. */
  private enum Outcome {
    DELIVERED,
    /** The filter left nothing, so the listener was not called. */
    SKIPPED,
    /** A file is being written again. */
    POSTPONED
  }

  private final Backlog backlog;
  private final Scheduler listenerThread;
  private final Scheduler alarms;
  private final Timekeeper time;
  private final Retries retries;
  private final LoopDetector loops = new LoopDetector();
  private final RewriteWait rewrites;
  private final Pacer pacer;
  private volatile Route route;

  @GuardedBy("this")
  private @Nullable Handle<?> nextAttempt;

  @GuardedBy("this")
  private @Nullable Attempt attempt;

  /** On the monotonic clock, as is {@link #progressAt}. */
  @GuardedBy("this")
  private long notBefore;

  @GuardedBy("this")
  private long progressAt;

  @GuardedBy("this")
  private Phase phase = Phase.RUNNING;

  /**
   * The listener runs on {@code listenerThread}, which is its alone; {@code alarms} time it out.
   */
  Courier(
      Route route, Backlog backlog, Scheduler listenerThread, Scheduler alarms, Timekeeper time) {
    this.route = route;
    this.backlog = backlog;
    this.listenerThread = listenerThread;
    this.alarms = alarms;
    this.time = time;
    retries = new Retries(backlog, time);
    rewrites = new RewriteWait(time);
    pacer = new Pacer(backlog, time);
    notBefore = time.nanoTime();
  }

  /**
   * Starts a courier on {@code listenerThread}, which it closes. {@code head} is the number of the
   * latest event.
   */
  public static Courier start(
      Route route,
      @Nullable Store store,
      long head,
      Scheduler listenerThread,
      Scheduler alarms,
      Timekeeper time)
      throws IOException {
    Backlog backlog =
        store == null
            ? new MemoryBacklog(route.name(), route.selection())
            : new JournalBacklog(route.name(), route.selection(), store, head);
    var courier = new Courier(route, backlog, listenerThread, alarms, time);
    courier.wake();
    return courier;
  }

  public void offer(EventBatch batch) {
    Route current = route;
    if (pacer.offer(batch, current, () -> retries.offer(batch, current))) {
      synchronized (this) {
        hurry();
      }
    }
    wake();
  }

  /** While the package manager runs, a message waits, so that one run makes one message. */
  public synchronized void setPackageManagerRunning(boolean running) {
    if (pacer.setPackageManagerRunning(running) && route.waits().forPackageManager()) {
      hurry();
    }
  }

  public Route route() {
    return route;
  }

  /** Goes on with new settings and the same backlog. A running attempt ends as it began. */
  public synchronized void reroute(Route next) {
    Route old = route;
    route = next;
    backlog.select(next.selection());
    if (old.listener() != next.listener()) {
      listenerThread.after(Duration.ZERO, () -> release(old));
    }
    hurry();
  }

  /** Returns whether the caller is the listener itself, which must not wait for its own end. */
  public synchronized boolean isCalling() {
    return attempt != null && attempt.isOnThisThread();
  }

  public Status status() {
    return new Status(
        route.name(),
        backlog.size(),
        retries.failures(),
        retries.givenUp() + rewrites.givenUp() + backlog.dropped(),
        retries.isFailing(),
        retries.lastError(),
        pacer.pause(route.waits()));
  }

  /** Announces that no more events will come, so that retries are quick and soon given up. */
  public synchronized void finish() {
    if (phase == Phase.RUNNING) {
      phase = Phase.FINISHING;
    }
    progressAt = time.nanoTime();
    hurry();
  }

  /** After {@link #finish}, waits while there is progress. Returns whether nothing is left. */
  public synchronized boolean awaitFinished() throws InterruptedException {
    // The deadline is for a listener that ignores its interrupt.
    long timeout =
        Durations.nanos(route.timeoutFor(backlog.size()))
            + LAST_CHANCE.plus(Attempt.CLEANUP_TIME).toNanos();
    while (phase != Phase.STOPPED
        && (nextAttempt != null || attempt != null)
        && time.nanoTime() - progressAt < timeout) {
      NANOSECONDS.timedWait(this, timeout - (time.nanoTime() - progressAt));
    }
    return backlog.size() == 0;
  }

  /** Starts no further attempt. */
  public synchronized void stop() {
    phase = Phase.STOPPED;
    notifyAll();
  }

  /**
   * Stops, gives a running attempt until {@code deadline}, and says what is left undelivered.
   *
   * @param forGood whether the listener has left the config, and its saved backlog with it
   */
  public void close(long deadline, boolean forGood) throws InterruptedException {
    stop();
    if (!awaitAttempt(deadline)) {
      synchronized (this) {
        Optional.ofNullable(attempt).ifPresent(Attempt::stop);
      }
      awaitAttempt(time.nanoTime() + Attempt.CLEANUP_TIME.toNanos());
    }
    listenerThread.close();
    if (backlog.size() > 0 && forGood) {
      tellOfRemoval(route.name(), backlog.size());
    } else if (backlog.size() > 0
        && backlog.survives()
        && !route.waits().areNone()
        && !retries.isFailing()) {
      LOG.info(
          "listener {} goes on waiting with {} after the next start",
          route.name(),
          Words.count(backlog.size(), "event"));
    } else if (backlog.size() > 0 && backlog.survives()) {
      LOG.warn(
          "listener {} has not had {}, saved for its next start",
          route().name(),
          Words.count(backlog.size(), "event"));
    } else if (backlog.size() > 0) {
      LOG.error(
          "listener {} lost {} still waiting for it; with a state-dir none is lost",
          route().name(),
          Words.count(backlog.size(), "event"));
    }
    release(route());
  }

  /** Says what a listener that has left the config was still to get. */
  public static void tellOfRemoval(String listener, long backlog) {
    LOG.warn(
        "listener {} was removed, so it will never get {}",
        listener,
        Words.count(backlog, "event"));
  }

  private synchronized boolean awaitAttempt(long deadline) throws InterruptedException {
    while (attempt != null && deadline - time.nanoTime() > 0) {
      NANOSECONDS.timedWait(this, deadline - time.nanoTime());
    }
    return attempt == null;
  }

  private synchronized void wake() {
    if (nextAttempt == null && attempt == null && phase != Phase.STOPPED) {
      attemptAfter(Duration.ZERO);
    }
  }

  /** Cuts a backoff short, though not a pause that the other side has asked for. */
  @GuardedBy("this")
  private void hurry() {
    if (attempt == null) {
      attemptAfter(ofNanos(notBefore - time.nanoTime()));
    }
  }

  @GuardedBy("this")
  private void attemptAfter(Duration pause) {
    if (nextAttempt != null) {
      nextAttempt.cancel();
    }
    Duration chance =
        Durations.min(route.timeout(), LAST_CHANCE).minusNanos(time.nanoTime() - progressAt);
    boolean hopeless =
        phase == Phase.FINISHING && pause.compareTo(Durations.max(chance, Duration.ZERO)) > 0;
    nextAttempt = hopeless ? null : listenerThread.after(pause, this::attemptWhileDue);
    notifyAll();
  }

  private void attemptWhileDue() {
    boolean more = true;
    while (more) {
      more = attempt();
    }
  }

  /** Returns whether the next attempt is due at once. */
  private boolean attempt() {
    Route current;
    var running = new Attempt();
    synchronized (this) {
      nextAttempt = null;
      if (phase == Phase.STOPPED) {
        attempt = null;
        notifyAll();
        return false;
      }
      attempt = running;
      current = route;
    }
    Duration pause;
    try {
      pause = untilDue().isZero() ? deliver(current, running) : Duration.ZERO;
    } catch (UncheckedIOException e) {
      LOG.error(
          "listener {} cannot get its events: {}",
          current.name(),
          Words.why(requireNonNull(e.getCause())));
      pause = STORE_PAUSE;
    }
    synchronized (this) {
      pause = Durations.max(pause, untilDue());
      // The attempt stays set, so that nobody takes the moment in between for the end.
      if (pause.isZero() && backlog.size() > 0 && current.equals(route) && phase != Phase.STOPPED) {
        return true;
      }
      attempt = null;
      if (backlog.size() > 0) {
        attemptAfter(pause);
      }
      notifyAll();
      return false;
    }
  }

  /** When no more events will come, there is nothing to wait for. */
  private synchronized Duration untilDue() {
    return phase == Phase.RUNNING ? pacer.left(route.waits()) : Duration.ZERO;
  }

  /** Makes one attempt, and returns the pause before the next. */
  private Duration deliver(Route current, Attempt running) {
    List<Event> events = retries.next(current, pacer.begin(current.waits()));
    if (events.isEmpty()) {
      return Duration.ZERO;
    }
    Event first = events.get(0);
    Instant began = time.now();
    long beganNanos = time.nanoTime();
    try {
      // The filter looks at files, which can hang, so it has the listener's time limit too.
      return switch (running.run(current, events.size(), () -> send(current, events), alarms)) {
        case DELIVERED -> pauseAfter(retries.succeeded(current, events.size()), true);
        case SKIPPED -> pauseAfter(retries.skipped(events.size()), false);
        case POSTPONED -> RewriteWait.PAUSE;
      };
    } catch (DeliveryException failure) {
      // What a shutdown has cut short is for the next start, however old it is.
      return running.wasStopped()
          ? Duration.ZERO
          : pauseAfter(
              retries.failed(current, events.size(), failure, beganNanos),
              current.giveUpAfter().isZero() || failure.pause().isEmpty());
    } finally {
      loops.note(current.name(), first, began, time.now());
    }
  }

  private Outcome send(Route current, List<Event> due) throws Exception {
    List<Event> events = rewrites.await(current, due).map(current.filter()::apply).orElse(null);
    if (events == null) {
      return Outcome.POSTPONED;
    } else if (!current.isWorthACall(events)) {
      return Outcome.SKIPPED;
    }
    current.deliver(events);
    return Outcome.DELIVERED;
  }

  /**
   * A failed call counts as {@code called} only if it is final. It may have done part of its work.
   */
  private synchronized Duration pauseAfter(Retries.Verdict verdict, boolean called) {
    pacer.attempted(route.waits(), verdict.ended(), called);
    progressAt = verdict.ended() > 0 ? time.nanoTime() : progressAt;
    notBefore = time.nanoTime() + verdict.requested().toNanos();
    return phase == Phase.FINISHING
        ? Durations.max(verdict.requested(), Durations.min(verdict.pause(), LAST_PAUSE))
        : verdict.pause();
  }

  private static void release(Route route) {
    try {
      if (route.listener() instanceof AutoCloseable closeable) {
        closeable.close();
      }
    } catch (Exception e) {
      LOG.warn("listener {} failed to close: {}", route.name(), e.toString());
    }
  }
}
