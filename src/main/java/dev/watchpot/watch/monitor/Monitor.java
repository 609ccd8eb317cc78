package dev.watchpot.watch.monitor;

import static java.util.Objects.requireNonNull;

import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Words;
import dev.watchpot.watch.content.Hasher;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.interval.Interval;
import dev.watchpot.watch.monitor.Agenda.Wake;
import dev.watchpot.watch.pending.PendingChanges;
import dev.watchpot.watch.scope.Scope;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One watch: every n seconds look, compare, tell the listeners, and stop when bored. */
public final class Monitor {
  /**
   * How a watch stands, as of its last sweep.
   *
   * @param missing the watched paths that do not exist, each cut before its pattern
   */
  public record Status(
      long entries,
      Map<String, Fault> outages,
      long sweeps,
      Duration sweepTime,
      Instant quietSince,
      boolean alerted,
      List<String> missing,
      boolean ranOutOfInotify) {
    public int unreadable() {
      return outages.size();
    }
  }

  private static final Logger LOG = LoggerFactory.getLogger(Monitor.class);

  private final Watch watch;
  private final EventSink sink;
  private final Context context;
  private final Progress progress;
  private final Agenda agenda;
  private final PendingChanges pending;
  private final Sweeper sweeper;
  private final Interval interval;
  private final Boredom boredom;
  private final Reporter reporter;
  private final AtomicReference<CountDownLatch> nextRequestedSweep =
      new AtomicReference<>(new CountDownLatch(1));
  private volatile Predicate<Change> successorCovers = change -> false;

  /** Whether the next check for boredom waits for the interval's sweep. */
  private boolean boredomWaits;

  public Monitor(Watch watch, Scope scope, Start start, EventSink sink, Context context) {
    this.watch = watch;
    this.context = context;
    progress = new Progress(watch.name(), this::sendHeartbeatIfDue, context.time());
    this.sink = sink;
    agenda = new Agenda(watch, this::hasRoomForEvents, context.time());
    sweeper = new Sweeper(watch, scope, start, progress, agenda, context);
    pending = sweeper.pending();
    interval = sweeper.interval();
    boredom = new Boredom(watch, start, sweeper, context);
    reporter = new Reporter(watch, scope, start, sweeper, boredom, progress, sink, context);
  }

  /** Watches until the watch is bored, a reload ends it, or the thread is interrupted. */
  public void run() throws InterruptedException {
    if (context.once()) {
      runOnce();
      return;
    }
    try (agenda;
        sweeper;
        interval) {
      interval.open();

      reporter.open();
      agenda.countDown(Wake.HELD_CHANGE, pending::untilDue);
      agenda.countDown(Wake.BOREDOM, () -> boredomWaits ? Watch.NEVER : boredom.left());
      boolean goesOn = true;
      while (goesOn) {
        interval.rest();
        Wake reason = awaitNext();
        progress.startWork();
        goesOn =
            switch (reason) {
              case INTERVAL, BOREDOM -> sweep(Extent.WHOLE);
              case HELD_CHANGE, HINT, HASH -> sweep(Extent.PART);
              case REQUEST -> sweepOnRequest();
              case HEARTBEAT -> sendHeartbeat();
              case RELOAD -> sweepLast();
            };
        progress.endWork();
      }
    } finally {
      progress.endWork();
      requireNonNull(nextRequestedSweep.get()).countDown();
    }
  }

  private Wake awaitNext() throws InterruptedException {
    try {
      return agenda.awaitNext();
    } catch (InterruptedException e) {
      // A stop or a reload has come between two sweeps, so all that is known can be handed over.
      reporter.handOver();
      throw e;
    }
  }

  /** Sweeps once, and gives what it finds one chance to settle. The rest is the next run's. */
  private void runOnce() throws InterruptedException {
    try (sweeper) {

      sweep(Extent.WHOLE);
      if (!pending.untilDue().equals(Watch.NEVER)) {
        context.time().sleep(Durations.max(pending.untilDue(), pending.untilAllDue()));
        sweep(Extent.WHOLE);
      }
      reporter.handOver();
      if (!pending.isEmpty()) {
        LOG.info(
            "[{}] {} still held, and left for the next run",
            watch.name(),
            Words.count(pending.count(reason -> true), "change"));
      }
    }
  }

  /** Returns whether the watch goes on. */
  private boolean sweep(Extent extent) throws InterruptedException {
    // Only a whole sweep that begins after bored-after has passed can confirm that nothing has
    // changed.
    boolean mayConfirm = extent == Extent.WHOLE && boredom.isDue();
    reporter.report(sweeper.sweep(extent, Optional.empty()));
    boolean due = mayConfirm && boredom.isDue();
    boolean waitsForWriter = due && boredom.waitsForWriter();
    boolean bored = due && !waitsForWriter;
    if (extent == Extent.WHOLE) {
      // Otherwise a busy tree on a share would be swept once in each bored-after, whatever that
      // costs.
      boredomWaits = watch.autoInterval() ? mayConfirm && !bored : waitsForWriter;
      if (watch.autoInterval()) {
        agenda.sweepIn(interval.get());
      }
    }
    if (bored) {
      reporter.reportBoredom();
      return watch.whenBored() == Watch.WhenBored.ALERT;
    }
    if (!waitsForWriter) {
      leaveToIdleChecker();
    }
    return true;
  }

  /** Among many watches, one thread checks the small and idle ones, and wakes those with news. */
  private void leaveToIdleChecker() {
    Optional<IdleChecker> checker = context.idleChecker().get();
    // The idle checker's work is not measured, so a watch with an automatic interval cannot use it.
    if (checker.isPresent()
        && !watch.autoInterval()
        && context.actionLog().isEmpty()
        && !context.once()) {
      sweeper.idleCheck().ifPresent(check -> agenda.leaveTo(checker.get(), check));
    }
  }

  /** On a full disk, sweeps pause. The first does not, since the start waits for it. */
  private boolean hasRoomForEvents() {
    return status().sweeps() == 0 || sink.hasRoom();
  }

  private boolean sweepOnRequest() throws InterruptedException {
    CountDownLatch asked = nextRequestedSweep.getAndSet(new CountDownLatch(1));
    try {
      return sweep(Extent.WHOLE);
    } finally {
      asked.countDown();
    }
  }

  /** Without this, a long sweep would look like a dead host. A sweep that hangs never gets here. */
  private void sendHeartbeatIfDue() {
    if (!context.once() && agenda.takeHeartbeat()) {
      sendHeartbeat();
    }
  }

  private boolean sendHeartbeat() {
    reporter.reportHeartbeat(status());
    return true;
  }

  private boolean sweepLast() throws InterruptedException {
    reporter.report(sweeper.sweep(Extent.WHOLE, Optional.of(successorCovers)));
    return false;
  }

  /** Makes it end, once it has reported what its successor would not. Any thread may call this. */
  public void endFor(Predicate<Change> successorCovers) {
    this.successorCovers = successorCovers;
    agenda.wakeFor(Wake.RELOAD);
  }

  /** Asks for a whole sweep that begins after this call. The latch opens when it is reported. */
  public CountDownLatch sweepNow() {
    CountDownLatch swept = requireNonNull(nextRequestedSweep.get());
    agenda.wakeFor(Wake.REQUEST);
    return swept;
  }

  public PendingChanges pending() {
    return pending;
  }

  /** Returns the interval in effect. */
  public Duration interval() {
    return interval.get();
  }

  public long quietSinceNanos() {
    return boredom.quietSinceNanos();
  }

  public Status status() {
    return reporter.status(agenda.idleChecks());
  }

  /** Returns how far a sweep that is under way has come. */
  public Optional<String> stage() {
    return progress.stage();
  }

  public List<Hasher.Progress> hashing() {
    return sweeper.hashing();
  }

  /**
   * Returns how long it has been at work without a sign of life. Waiting for a share counts as one.
   */
  public Duration silence() {
    return progress.silence();
  }
}
