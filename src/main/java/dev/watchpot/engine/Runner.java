package dev.watchpot.engine;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.interval.Budgets;
import dev.watchpot.watch.monitor.Context;
import dev.watchpot.watch.monitor.EventSink;
import dev.watchpot.watch.monitor.IdleChecker;
import dev.watchpot.watch.monitor.Monitor;
import dev.watchpot.watch.monitor.Start;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.planned.Windows;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.sensitive.Sensitivity;
import dev.watchpot.watch.who.Who;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One monitor on its own thread, and all that its successor needs after a reload. */
final class Runner implements EventSink {

  private final Watch watch;
  private final Scope scope;
  private final Start start;
  private final Path packageRoot;
  private final Dispatcher dispatcher;
  private final Health health;

  private final Monitor monitor;
  private final Map<Event.Type, LongAdder> counts;
  private final Thread thread;

  @GuardedBy("this")
  private @Nullable Checkpoint checkpoint;

  @GuardedBy("this")
  private @Nullable Checkpoint saved;

  private final boolean once;
  private final CountDownLatch watching = new CountDownLatch(1);
  private volatile @Nullable Instant lastChange;
  private volatile boolean retired;
  private volatile boolean ended;

  /** Hears that a runner has ended, and of its failure if it had one. */
  interface Ending {
    void ended(@Nullable Throwable failure);
  }

  /** What all runners of one engine share. */
  record Shared(
      Dispatcher dispatcher,
      Health health,
      Who who,
      Windows windows,
      SharedPackages packages,
      Supplier<Optional<IdleChecker>> idleChecker,
      Budgets budgets,
      boolean once,
      Machine machine,
      Ending ending) {}

  Runner(Watch watch, Scope scope, Start start, @Nullable Runner predecessor, Shared shared) {
    this.watch = watch;
    this.scope = scope;
    this.start = start;
    packageRoot = shared.packages().root();
    dispatcher = shared.dispatcher();
    health = shared.health();
    once = shared.once();

    checkpoint = start.checkpoint();
    counts = predecessor == null ? new EnumMap<>(Event.Type.class) : predecessor.counts;
    for (Event.Type type : Event.Type.values()) {
      counts.putIfAbsent(type, new LongAdder());
    }
    monitor = new Monitor(watch, scope, start, this, context(watch, shared));
    thread =
        new Thread(null, () -> run(shared), "watchpot-" + watch.name(), Threads.DEEP_STACK_BYTES);
    thread.setDaemon(true);
  }

  private static Context context(Watch watch, Shared shared) {
    FileSystem files = watch.paths().get(0).getFileSystem();
    // With --once, every change was made while Watchpot was down, so no writer can be known.
    boolean asksWho = watch.who() && !shared.once() && files.equals(FileSystems.getDefault());
    Source source = shared.machine().sources().apply(files);
    return new Context(
        source,
        shared.machine().time(),
        shared.once(),
        shared.machine().hints(),
        asksWho ? Optional.of(shared.who().actionLog(watch.name())) : Optional.empty(),
        shared.idleChecker(),
        shared.budgets(),
        shared.windows(),
        new Sensitivity(watch, shared.packages().root()),
        watch.packages()
            ? Optional.of(
                workers -> shared.machine().checkers().of(shared.packages().get(), source, workers))
            : Optional.empty());
  }

  void start(@Nullable Instant lastKnownChange) {
    lastChange = lastKnownChange;
    thread.start();
  }

  Watch watch() {
    return watch;
  }

  Scope scope() {
    return scope;
  }

  /** Waits until every later change will be reported. Returns whether that is so in time. */
  boolean awaitWatching(long deadline) throws InterruptedException {
    return watching.await(deadline - System.nanoTime(), NANOSECONDS);
  }

  boolean runs(Watch other, Scope otherScope, Path otherPackageRoot) {
    return watch.equals(other)
        && packageRoot.equals(otherPackageRoot)
        && scope.rules().equals(otherScope.rules());
  }

  boolean hasEnded() {
    return ended;
  }

  String name() {
    return watch.name();
  }

  /**
   * Has it end after one more sweep, unless its successor covers the same paths. Returns whether it
   * makes that sweep.
   */
  boolean sweepLast(@Nullable Scope successor) {
    boolean needed =
        monitor.status().sweeps() > 0 && (successor == null || !successor.sameAs(scope));
    if (needed) {
      monitor.endFor(change -> successor != null && covers(successor, change));
    }
    return needed;
  }

  /**
   * The rules alone cannot tell which paths lie behind a link or a mount. So if those settings
   * differ, no change counts as covered.
   */
  private boolean covers(Scope successor, Change change) {
    Event.Kind kind = change.entry().kind();
    return successor.rules().followSymlinks() == scope.rules().followSymlinks()
        && successor.rules().oneFileSystem() == scope.rules().oneFileSystem()
        && successor.reports(change.path(), kind)
        && (change.from() == null || successor.reports(change.from(), kind));
  }

  boolean awaitEnd(long deadline) throws InterruptedException {
    NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
    return !thread.isAlive();
  }

  CountDownLatch sweepNow() {
    return monitor.sweepNow();
  }

  void interrupt() {
    thread.interrupt();
  }

  /** After an {@link #interrupt}, waits until {@code deadline}, and then takes no more events. */
  void retire(long deadline) throws InterruptedException {
    try {
      awaitEnd(deadline);
    } finally {
      retired = true;
    }
  }

  /** Returns where a retired runner left off. */
  synchronized Start handOver() {
    boolean stillCatchingUp = start.afterDowntime() && monitor.status().sweeps() == 0;
    return new Start(
        checkpoint,
        stillCatchingUp,
        start.copies(),
        start.workers(),
        monitor.quietSinceNanos(),
        watching.getCount() > 0 ? start.downtime() : null);
  }

  Report.OfWatch report() {
    Map<Event.Type, Long> events = new EnumMap<>(Event.Type.class);
    counts.forEach((type, count) -> events.put(type, count.sum()));
    Monitor.Status status = monitor.status();
    Report.State state =
        ended
            ? Report.State.STOPPED
            : status.sweeps() == 0
                ? Report.State.STARTING
                : !hasRoom()
                    ? Report.State.PAUSED
                    : status.alerted() ? Report.State.BORED : Report.State.WATCHING;
    return new Report.OfWatch(
        watch,
        scope,
        state,
        status,
        monitor.interval(),
        monitor.silence(),
        events,
        lastChange,
        monitor.pending(),
        monitor.stage(),
        monitor.hashing());
  }

  @Override
  public synchronized void publish(
      List<Event> events, Map<Event.Type, Long> types, Checkpoint next) {
    if (!retired) {
      // Runs with --once can keep settle-max only through the saved state.
      Checkpoint toSave = once ? next : next.forSaving();
      boolean isNews = !events.isEmpty() || !toSave.equals(saved);
      checkpoint = next;
      saved = toSave;
      types.forEach(
          (type, count) -> {
            requireNonNull(counts.get(type)).add(count);
            lastChange = type.isChange() ? events.get(0).time() : lastChange;
          });
      if (isNews) {
        dispatcher.publish(watch.name(), events, types, toSave);
      }
      if (monitor.status().sweeps() > 0) {
        watching.countDown();
      }
    }
  }

  @Override
  public synchronized void publishHeartbeat(Event heartbeat) {
    if (!retired) {
      requireNonNull(counts.get(Event.Type.HEARTBEAT)).increment();
      dispatcher.publish(watch.name(), List.of(heartbeat), Map.of(Event.Type.HEARTBEAT, 1L), null);
    }
  }

  @Override
  public synchronized void report(Monitor.Status status) {
    if (!retired) {
      health.report(Health.Area.WATCH, name(), WatchTroubles.of(watch, scope, status, ended));
    }
  }

  @Override
  public boolean hasRoom() {
    return dispatcher.hasRoom();
  }

  private void run(Shared shared) {
    try {
      monitor.run();
    } catch (InterruptedException e) {
      return;
    } catch (RuntimeException e) {
      shared
          .ending()
          .ended(new IllegalStateException("the watch '" + name() + "' failed: " + e, e));
    } catch (Error e) {
      // The error is passed on as it is, since there may be no memory left to build a message.
      shared.ending().ended(e);
    }
    // This comes after the failure is known, or the engine could take it for the end of a bored
    // watch.
    ended = true;
    report(monitor.status());
    watching.countDown();
    shared.ending().ended(null);
  }
}
