package dev.watchpot.engine;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toSet;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.delivery.Courier;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.Store;
import dev.watchpot.watch.interval.Budgets;
import dev.watchpot.watch.monitor.IdleChecker;
import dev.watchpot.watch.monitor.Start;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.planned.Window;
import dev.watchpot.watch.planned.Windows;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.who.Who;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Wires watches to the saved state, the log and listeners. Thread-safe. */
public final class Engine implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);

  /** What a running listener gets to finish its attempt, and then the log. */
  private static final long GRACE_NANOS = SECONDS.toNanos(3);

  private static final Executor LOG_THREADS = Threads.pool("watchpot-log");
  private static final long RECHECK_NANOS = MILLISECONDS.toNanos(200);

  /** From this many watches on, the small ones are checked together. */
  private static final int MANY_WATCHES = 16;

  private final Scheduler timers;

  /**
   * Times out the listeners. It is apart from the timers if those also save the state, which can
   * take long.
   */
  private final Scheduler alarms;

  private final @Nullable Store store;
  private final LogFollower log;
  private final Dispatcher dispatcher;
  private final Runner.Shared shared;
  private final Windows windows;
  private final SharedPackages packages;
  private final Health health;
  private final Who who;
  private volatile @Nullable IdleChecker idleChecker;
  private final Semaphore endings = new Semaphore(0);

  /** A plain field, since the first use of an atomic one takes memory, and none may be left. */
  private volatile @Nullable Throwable failure;

  private volatile Map<String, Runner> runners = Map.of();
  private volatile boolean over;

  @GuardedBy("this")
  private boolean closed;

  /**
   * Opens the saved state, if there is a folder for it. Nothing is watched before {@link #apply}.
   *
   * @param once whether each watch ends after one sweep
   */
  public Engine(
      @Nullable Path stateDir, EventLog events, boolean once, Health health, Timekeeper time)
      throws IOException {
    this(stateDir, events, once, health, Machine.real(time));
  }

  Engine(@Nullable Path stateDir, EventLog events, boolean once, Health health, Machine machine)
      throws IOException {
    Timekeeper time = machine.time();
    timers = machine.threads().get();
    this.health = health;
    who = new Who(health);
    try {
      store = stateDir == null ? null : Store.open(stateDir, timers, time, health);
    } catch (IOException e) {
      timers.close();
      throw e;
    }
    alarms = store == null ? timers : machine.threads().get();
    log = new LogFollower(store, events, LOG_THREADS, health, time);
    dispatcher =
        new Dispatcher(new Courier.Shared(store, alarms, health, time), log, machine.threads());
    windows = new Windows(stateDir, timers, time, () -> runners.values().forEach(Runner::sweepNow));
    packages = new SharedPackages(stateDir, dispatcher, () -> runners.values(), health, time);
    shared =
        new Runner.Shared(
            dispatcher,
            health,
            who,
            windows,
            packages,
            () -> Optional.ofNullable(idleChecker),
            new Budgets(machine.cpuClock()),
            once,
            machine,
            this::ended);
    if (store != null) {
      store.observe(windows::save, this::ended);
    }
  }

  /**
   * Follows a new plan. A watch whose settings have changed goes on from where it was. The others
   * are not touched.
   */
  public void apply(Plan plan) throws IOException, InterruptedException {
    apply(plan, () -> {});
  }

  /**
   * Follows all of a new plan, or throws and follows none of it.
   *
   * @param accepted runs once nothing can fail any more, before the new watches start
   */
  public synchronized void apply(Plan plan, Runnable accepted)
      throws IOException, InterruptedException {
    if (!over) {
      try {
        change(plan, accepted);
      } finally {
        if (store != null) {
          store.stopAllBut(runners.keySet());
        }
      }
    }
  }

  @GuardedBy("this")
  private void change(Plan plan, Runnable accepted) throws IOException, InterruptedException {
    Map<String, SavedWatch> saved = new HashMap<>();
    // All is read before anything is written, so that a damaged file stays as it is.
    for (Watch watch : plan.watches()) {
      saved.put(
          watch.name(),
          runners.containsKey(watch.name()) ? SavedWatch.NOTHING : SavedWatch.of(watch, store));
    }
    List<Path> written = new ArrayList<>(plan.written());
    if (store != null) {
      written.addAll(store.ownPaths());
    }
    var own = OwnFiles.prepare(written);
    Map<Watch, Scope> scopes = new LinkedHashMap<>();
    plan.watches().forEach(watch -> scopes.put(watch, own.scopeOf(watch)));
    if (runners.isEmpty()) {
      log.catchUp();
    }
    Map<String, Runner> outdated = new HashMap<>(runners);
    scopes.forEach(
        (watch, scope) ->
            outdated.computeIfPresent(
                watch.name(),
                (name, runner) -> runner.runs(watch, scope, plan.packageRoot()) ? null : runner));
    List<Courier> dismissed = retireAndRoute(outdated.values(), scopes, plan);
    accepted.run();
    packages.follow(plan);
    if (idleChecker == null && plan.watches().size() >= MANY_WATCHES) {
      idleChecker = new IdleChecker(timers, Threads.pool("watchpot-idle"), shared.machine().time());
    }

    Map<String, Runner> next = new LinkedHashMap<>();
    List<Runnable> starts = new ArrayList<>();
    scopes.forEach(
        (watch, scope) ->
            next.put(
                watch.name(),
                runner(watch, scope, requireNonNull(saved.get(watch.name())), starts)));
    outdated.keySet().stream()
        .filter(name -> !next.containsKey(name))
        .forEach(name -> health.clear(Health.Area.WATCH, name));
    runners = next;
    // They start only now, since a watch's first event lists the problems of all watches.
    starts.forEach(Runnable::run);
    endings.release();
    who.keep(plan.watches().stream().filter(Watch::who).map(Watch::name).collect(toSet()));
    dismiss(dismissed);
  }

  /**
   * Waits until every watch has ended and the listeners have had their chance, and the log is
   * printed. Returns whether all was delivered.
   *
   * @throws IllegalStateException if a watch has failed, or the state is lost
   */
  public boolean await() throws InterruptedException {
    while (!isOver()) {
      endings.acquire();
    }
    Throwable cause = failure;
    if (cause != null) {
      throw new IllegalStateException(cause.getMessage(), cause);
    }
    dispatcher.couriers().forEach(Courier::finish);
    boolean delivered = true;
    for (Courier courier : dispatcher.couriers()) {
      delivered &= courier.awaitFinished();
    }
    log.awaitEnd();
    return delivered;
  }

  /** Waits until every watch has swept once. Returns the names of those that have not in time. */
  public List<String> awaitWatching(Duration timeout) throws InterruptedException {
    long deadline = System.nanoTime() + timeout.toNanos();
    List<String> late = new ArrayList<>();
    for (Runner runner : runners.values()) {
      if (!awaitWatching(runner, deadline)) {
        late.add(runner.name());
      }
    }
    log.awaitPrinted(deadline);
    return late;
  }

  /** A runner that is stopped before its first sweep never makes one. */
  private boolean awaitWatching(Runner runner, long deadline) throws InterruptedException {
    boolean watching;
    do {
      long now = System.nanoTime();
      watching = runner.awaitWatching(now + Math.min(RECHECK_NANOS, deadline - now));
    } while (!watching
        && !over
        && runners.containsValue(runner)
        && deadline - System.nanoTime() > 0);
    return watching;
  }

  /** Has every watch sweep, and waits until the listeners have taken all events. */
  public void sweep() throws InterruptedException {
    Runners.sweep(runners.values(), Watch.NEVER);
    for (Courier courier : dispatcher.couriers()) {
      courier.awaitEmpty();
    }
  }

  /**
   * Drops what is saved of a watch or a path. A running watch then takes what it finds there as
   * given.
   */
  public synchronized void forget(String watch, @Nullable Path path)
      throws IOException, InterruptedException {
    if (store == null || over) {
      throw new UsageException("this daemon saves no state; restart it to start afresh");
    }
    Runner old = runners.get(watch);
    if (old == null || old.hasEnded()) {
      store.forget(watch, path);
      return;
    }
    Runners.retire(List.of(old));
    Start start = old.handOver();
    try {
      store.forget(watch, path);
      Checkpoint rest = store.load(watch).orElse(null);
      Checkpoint latest = start.checkpoint();
      start =
          start.afterForgetting(
              path == null || latest == null ? rest : latest.without(Pathnames.of(path)));
    } finally {
      restart(old, start);
    }
  }

  /** Opens a window of planned work. Returns the watches that are too slow to know of it yet. */
  public List<String> expect(Window window) throws InterruptedException {
    windows.open(window);
    return Runners.sweepForWindowChange(runners.values(), List.of(window));
  }

  /** The windows that were closed, and the watches that were too slow to sweep before that. */
  public record EndedWindows(List<Window> windows, List<String> lateWatches) {}

  /** Closes windows, after a sweep has seen all that was done in them. */
  public EndedWindows endWindows(Predicate<Window> wanted) throws InterruptedException {
    List<Window> ending = windows.beginClosing(wanted);
    List<String> late = Runners.sweepForWindowChange(runners.values(), ending);
    windows.close(ending);
    for (String watch : late) {
      LOG.warn(
          "[{}] its sweep was too slow for the end of the planned work, so changes get the label only where their times prove it",
          watch);
    }
    return new EndedWindows(ending, late);
  }

  public Health health() {
    return health;
  }

  /** Notes that a test message has gone through a listener. */
  public void passedTest(String listener) {
    dispatcher.couriers().stream()
        .filter(courier -> courier.route().name().equals(listener))
        .forEach(Courier::passedTest);
  }

  public Report report() {
    return new Report(
        runners.values().stream().map(Runner::report).toList(),
        dispatcher.couriers().stream().map(Courier::status).toList(),
        who.misses(),
        windows.list());
  }

  /** Returns whether the caller is one of this engine's listeners. */
  public boolean isListenerThread() {
    return dispatcher.couriers().stream().anyMatch(Courier::isCalling);
  }

  /** Stops all within seconds, saves and unlocks. It waits for no hung file system. */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    over = true;
    endings.release();
    try (timers;
        alarms;
        who;
        store;
        packages) {
      try {
        stopWatches();
        dismiss(dispatcher.couriers());
        log.awaitPrinted(System.nanoTime() + GRACE_NANOS);
      } finally {
        log.close();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (IOException e) {
      LOG.error("cannot close the saved state: {}", Words.why(e));
    }
  }

  private void ended(@Nullable Throwable cause) {
    if (cause != null) {
      failure = cause;
    }
    endings.release();
  }

  private void stopWatches() throws InterruptedException {
    try {
      Runners.retire(runners.values());
    } finally {
      if (store != null && failure == null) {
        store.stopAllBut(Set.of());
      }
    }
  }

  private synchronized boolean isOver() {
    if (failure != null || runners.values().stream().allMatch(Runner::hasEnded)) {
      over = true;
    }
    return over;
  }

  /** If the listeners cannot be changed, the watches go on as they were. */
  @GuardedBy("this")
  private List<Courier> retireAndRoute(
      Collection<Runner> outdated, Map<Watch, Scope> scopes, Plan plan)
      throws IOException, InterruptedException {
    List<Runner> running = outdated.stream().filter(runner -> !runner.hasEnded()).toList();
    Runners.sweepLast(outdated, scopes);
    Runners.retire(outdated);
    try {
      return dispatcher.route(plan);
    } catch (IOException e) {
      for (Runner runner : running) {
        restart(runner, runner.handOver());
      }
      throw e;
    }
  }

  @GuardedBy("this")
  private void restart(Runner old, Start start) {
    Map<String, Runner> next = new LinkedHashMap<>(runners);
    var runner = new Runner(old.watch(), old.scope(), start, old, shared);
    next.put(old.name(), runner);
    runners = next;
    runner.start(old.report().lastChange());
  }

  private Runner runner(Watch watch, Scope scope, SavedWatch saved, List<Runnable> starts) {
    Runner old = runners.get(watch.name());
    if (old != null && old.runs(watch, scope, packages.root())) {
      return old;
    }
    var runner =
        new Runner(
            watch,
            scope,
            old == null
                ? saved.begin(watch, store, shared.machine().workers().get())
                : old.handOver(),
            old,
            shared);
    starts.add(() -> runner.start(old == null ? saved.lastChange() : old.report().lastChange()));
    return runner;
  }

  @GuardedBy("this")
  private void dismiss(Collection<Courier> couriers) throws InterruptedException {
    dispatcher.close(couriers, shared.machine().time().nanoTime() + GRACE_NANOS, !closed);
    if (failure == null) {
      dispatcher.announceStop(
          couriers,
          runners.values().stream().map(Runner::watch).toList(),
          System.nanoTime() + GRACE_NANOS);
    }
  }
}
