package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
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

/**
 * Takes one listener its events: at least once, and without holding anyone else up.
 *
 * <p>It owns the listener's {@link ListenerState}. Whatever happens, such as a new event or a
 * failed call, is noted under this object's lock, and ends in {@link #update}. That saves the
 * progress, reports the state, and schedules the next attempt. Only the call of the listener runs
 * outside the lock.
 */
public final class Courier {
  private static final Logger LOG = LoggerFactory.getLogger(Courier.class);

  /** At the end, a failing listener is tried this often, for this long at most. */
  private static final Duration LAST_PAUSE = ofMillis(500);

  private static final Duration LAST_CHANCE = ofSeconds(5);

  /** How long to wait after the saved state could not be read. */
  private static final Duration STORE_PAUSE = ofSeconds(10);

  /**
   * How a listener stands. {@code failures} and {@code givenUp} count attempts and events since the
   * start.
   */
  public record Status(
      String name,
      long backlog,
      long failures,
      long givenUp,
      @Nullable String lastError,
      ListenerState state) {}

  /** What all couriers of an engine share. {@code alarms} time out their listeners. */
  public record Shared(@Nullable Store store, Scheduler alarms, Health health, Timekeeper time) {}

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
  private final Shared shared;
  private final Timekeeper time;
  private final LoopDetector loops = new LoopDetector();
  private final RewriteWait rewrites;
  private volatile Route route;
  private volatile Status status;

  @GuardedBy("this")
  private final FailureLog failures;

  @GuardedBy("this")
  private final Retries retries;

  @GuardedBy("this")
  private final Pacer pacer;

  @GuardedBy("this")
  private @Nullable Handle<?> nextAttempt;

  @GuardedBy("this")
  private @Nullable Attempt attempt;

  @GuardedBy("this")
  private Phase phase = Phase.RUNNING;

  /** When an event last left the backlog, on the monotonic clock. */
  @GuardedBy("this")
  private long progressAt;

  private Courier(Route route, Backlog backlog, Scheduler listenerThread, Shared shared)
      throws IOException {
    this.route = route;
    this.backlog = backlog;
    this.listenerThread = listenerThread;
    this.shared = shared;
    time = shared.time();
    failures = new FailureLog(route.name(), backlog.saved().failures(), time);
    retries = new Retries(backlog, failures, time);
    pacer = new Pacer(backlog, time);
    rewrites = new RewriteWait(this::countUnfinishedFiles, time);
    status = failures.status(0, new ListenerState.Idle());
  }

  /**
   * Starts a courier on {@code listenerThread}, which it closes. {@code head} is the number of the
   * latest event.
   */
  public static Courier start(Route route, long head, Scheduler listenerThread, Shared shared)
      throws IOException {
    Store store = shared.store();
    Backlog backlog =
        store == null
            ? new MemoryBacklog(route.selection())
            : new JournalBacklog(route.name(), route.selection(), store, head);
    var courier = new Courier(route, backlog, listenerThread, shared);
    courier.update();
    return courier;
  }

  public Route route() {
    return route;
  }

  /** Returns at once, whatever the listener or the disk is doing. */
  public Status status() {
    return status;
  }

  public synchronized void offer(EventBatch batch) {
    long added = backlog.offer(batch);
    if (added > 0) {
      retries.add(added, route);
      pacer.add(added, batch, route);
    }
    update();
  }

  /** While the package manager runs, a message waits, so that one run makes one message. */
  public synchronized void setPackageManagerRunning(boolean running) {
    pacer.setPackageManagerRunning(running);
    update();
  }

  /**
   * Notes that a test message has gone through. With no event to retry, nothing else would end an
   * old failure.
   */
  public synchronized void passedTest() {
    if (waiting() == 0) {
      failures.works();
    }
    update();
  }

  /** Goes on with new settings and the same backlog. A running attempt ends as it began. */
  public synchronized void reroute(Route next) {
    Route old = route;
    route = next;
    backlog.select(next.selection());
    if (old.listener() != next.listener()) {
      listenerThread.after(Duration.ZERO, () -> release(old));
    }
    retries.endPauses();
    update();
  }

  /** Returns whether the caller is the listener itself, which must not wait for its own end. */
  public synchronized boolean isCalling() {
    return attempt != null && attempt.isOnThisThread();
  }

  /** Announces that no more events will come, so that retries are quick and soon given up. */
  public synchronized void finish() {
    phase = phase == Phase.RUNNING ? Phase.FINISHING : phase;
    progressAt = time.nanoTime();
    retries.endPauses();
    update();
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
    return waiting() == 0;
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
    String left = Words.count(status.backlog(), "event");
    if (forGood) {
      reportRemoval(route.name(), status.backlog(), shared);
    } else if (status.backlog() > 0 && !backlog.survives()) {
      LOG.error(
          "listener {} lost {} still waiting for it; with a state-dir none is lost",
          route.name(),
          left);
    } else if (status.backlog() > 0 && !route.waits().areNone() && !status.state().isInTrouble()) {
      LOG.info("listener {} goes on waiting with {} after the next start", route.name(), left);
    } else if (status.backlog() > 0) {
      LOG.warn("listener {} has not had {}, saved for its next start", route.name(), left);
    }
    release(route);
  }

  /** Ends the trouble of a listener that has left the config, and says what it was still to get. */
  public static void reportRemoval(String listener, long backlog, Shared shared) {
    shared.health().clear(Health.Area.LISTENER, listener);
    if (backlog > 0) {
      String text =
          "listener "
              + listener
              + " was removed, so it will never get "
              + Words.count(backlog, "event");
      LOG.warn("{}", text);
      shared
          .health()
          .report(
              Health.Area.CONFIG,
              "listener " + listener,
              Trouble.note(text, "'watchpot history' still shows them")
                  .forADayFrom(shared.time().now()));
    }
  }

  private synchronized boolean awaitAttempt(long deadline) throws InterruptedException {
    while (attempt != null && deadline - time.nanoTime() > 0) {
      NANOSECONDS.timedWait(this, deadline - time.nanoTime());
    }
    return attempt == null;
  }

  /**
   * Saves the progress, reports the state, and schedules the next attempt unless one is running.
   */
  private synchronized void update() {
    failures.lost(backlog.takeLoss());
    backlog.save(retries.toSave(pacer.toSave(route.waits())));
    status = failures.status(waiting(), state());
    if (phase != Phase.STOPPED) {
      shared
          .health()
          .report(
              Health.Area.LISTENER,
              route.name(),
              failures.troubles(status.state(), waiting(), retries.setAside()));
    }
    if (attempt == null) {
      schedule();
    }
  }

  @GuardedBy("this")
  private ListenerState state() {
    Optional<String> stuck = attempt == null ? Optional.empty() : attempt.stuck();
    if (stuck.isPresent()) {
      return new ListenerState.Stuck(stuck.get());
    } else if (failures.error().isPresent()) {
      return new ListenerState.Failing(failures.error().get());
    } else if (waiting() == 0) {
      return new ListenerState.Idle();
    }
    Duration left = Durations.max(retries.requestedPause(), ownWait());
    return left.isZero()
        ? new ListenerState.Delivering()
        : new ListenerState.Waiting(
            time.now().plus(left),
            retries.requestedPause().isZero()
                ? pacer.cause(route.waits())
                : ListenerState.Cause.RATE_LIMIT);
  }

  @GuardedBy("this")
  private void schedule() {
    if (nextAttempt != null) {
      nextAttempt.cancel();
    }
    Duration pause = retries.left(ownWait());
    Duration chance = Watch.NEVER;
    if (phase == Phase.FINISHING) {
      pause = Durations.max(retries.requestedPause(), Durations.min(pause, LAST_PAUSE));
      chance =
          Durations.max(
              Duration.ZERO,
              Durations.min(route.timeout(), LAST_CHANCE).minusNanos(time.nanoTime() - progressAt));
    }
    boolean isOver = phase == Phase.STOPPED || waiting() == 0 || pause.compareTo(chance) > 0;
    nextAttempt = isOver ? null : listenerThread.after(pause, this::attemptWhileDue);
    notifyAll();
  }

  /** When no more events will come, there is nothing to wait for. */
  @GuardedBy("this")
  private Duration ownWait() {
    return phase == Phase.RUNNING ? pacer.left(route.waits()) : Duration.ZERO;
  }

  @GuardedBy("this")
  private long waiting() {
    return backlog.size() + retries.setAside();
  }

  private synchronized void countUnfinishedFiles(long events) {
    failures.count(events, "their files were still being written at its timeout");
  }

  private void attemptWhileDue() {
    Route current = route;
    synchronized (this) {
      if (phase == Phase.FINISHING) {
        retries.endPauses();
      }
    }
    // A new route has to wait until the old listener is closed, which is a task on this thread too.
    for (Attempt running = begin(current); running != null; running = begin(current)) {
      try {
        deliver(current, running);
      } catch (UncheckedIOException e) {
        synchronized (this) {
          failures.failed("it cannot read its events: " + Words.why(requireNonNull(e.getCause())));
          failures.willRetry();
          retries.postpone(STORE_PAUSE);
        }
      }
    }
  }

  /**
   * Returns a new attempt if one is due now. Between two of them, {@link #attempt} stays set, so
   * that nobody takes that moment for the end.
   */
  private synchronized @Nullable Attempt begin(Route current) {
    boolean isDue =
        phase != Phase.STOPPED && current.equals(route) && retries.left(ownWait()).isZero();
    attempt = isDue ? new Attempt(this::reportStuck) : null;
    nextAttempt = isDue ? null : nextAttempt;
    update();
    return attempt;
  }

  private synchronized void reportStuck() {
    if (attempt != null) {
      attempt.stuck().ifPresent(how -> failures.failed("it " + how));
    }
    update();
  }

  private void deliver(Route current, Attempt running) {
    Retries.Task task;
    synchronized (this) {
      task = retries.next(current, pacer);
    }
    List<Event> events = task.events();
    if (events.isEmpty()) {
      return;
    }
    Event first = events.get(0);
    Instant began = time.now();
    long beganNanos = time.nanoTime();
    try {
      // The filter looks at files, which can hang, so it has the listener's time limit too.
      ended(
          current,
          task,
          running.run(current, events.size(), () -> send(current, events), shared.alarms()));
    } catch (DeliveryException failure) {
      // What a shutdown has cut short is for the next start, however old it is.
      if (!running.wasStopped()) {
        failed(current, task, failure, beganNanos);
      }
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

  private synchronized void ended(Route current, Retries.Task task, Outcome outcome) {
    switch (outcome) {
      case DELIVERED -> {
        retries.succeeded(task);
        pacer.noteCall();
      }
      case SKIPPED -> retries.skipped(current, task);
      case POSTPONED -> retries.postpone(RewriteWait.PAUSE);
    }
    progressAt = outcome == Outcome.POSTPONED ? progressAt : time.nanoTime();
  }

  private synchronized void failed(
      Route current, Retries.Task task, DeliveryException failure, long began) {
    Backlog.Loss loss = backlog.takeLoss();
    failures.lost(loss);
    if (backlog.survives() && loss.events() > 0) {
      // The listener has read up to a gap in the journal. The next attempt gets a list without that
      // gap.
      return;
    }
    long before = waiting();
    // A call that is given up may have done part of its work, so it counts for at-most-every.
    if (retries.failed(current, task, failure, began)) {
      pacer.noteCall();
    }
    progressAt = waiting() < before ? time.nanoTime() : progressAt;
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

  /** Waits until no event is left, unless the listener is stuck or this is stopped. */
  public synchronized void awaitEmpty() throws InterruptedException {
    while (phase != Phase.STOPPED
        && status.backlog() > 0
        && !(status.state() instanceof ListenerState.Stuck)) {
      SECONDS.timedWait(this, 1);
    }
  }
}
