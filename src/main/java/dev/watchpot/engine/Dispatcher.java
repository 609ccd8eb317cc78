package dev.watchpot.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.linux.HostName;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.lists.LazyList;
import dev.watchpot.deliver.delivery.Courier;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.deliver.delivery.StopAnnouncer;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.Cursor;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Store;
import dev.watchpot.watch.pending.Checkpoint;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Puts all watches' events into one order: saves them, logs them, and offers them to couriers. */
final class Dispatcher {
  /** How long listeners wait for the line of an event, so that it comes before their output. */
  private static final long LINE_FIRST_NANOS = SECONDS.toNanos(1);

  /** A larger batch is made afresh for each reader, rather than held on the heap. */
  private static final int LARGEST_HELD = 10_000;

  private static final Duration RECHECK = Duration.ofMillis(20);

  private final @Nullable Store store;
  private final LogFollower log;
  private final Courier.Shared shared;
  private final Supplier<Scheduler> listenerThreads;
  private final Timekeeper time;
  private final Heartbeats heartbeats;

  @GuardedBy("this")
  private String host = "";

  private final String run = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());

  private volatile Map<String, Courier> couriers = Map.of();
  private volatile boolean packageManagerRunning;

  @GuardedBy("this")
  private long head;

  @GuardedBy("this")
  private long ids;

  /** {@code listenerThreads} makes a scheduler for each listener to run on. */
  Dispatcher(Courier.Shared shared, LogFollower log, Supplier<Scheduler> listenerThreads) {
    this.shared = shared;
    this.listenerThreads = listenerThreads;
    store = shared.store();
    this.log = log;
    time = shared.time();
    heartbeats = new Heartbeats(shared.health(), time);
    head = store == null ? 0 : store.head();
  }

  Collection<Courier> couriers() {
    return couriers.values();
  }

  /** It takes no lock, since it is called in the middle of a sweep. */
  void setPackageManagerRunning(boolean running) {
    packageManagerRunning = running;
    couriers().forEach(courier -> courier.setPackageManagerRunning(running));
  }

  /**
   * Delivers along these routes from now on, or throws and changes nothing. Returns the couriers
   * that are no longer needed.
   */
  synchronized List<Courier> route(Plan plan) throws IOException, InterruptedException {
    Set<String> readers = new HashSet<>(Set.of(LogFollower.CURSOR));
    plan.routes().forEach(route -> readers.add(route.name()));
    Map<String, Long> abandoned = backlogsOfAllBut(readers);
    Map<String, Courier> started = startNew(plan.routes());
    host = requireNonNullElseGet(plan.host(), HostName::get);
    Map<String, Courier> old = new HashMap<>(couriers);
    Map<String, Courier> next = new LinkedHashMap<>();
    for (Route route : plan.routes()) {
      Courier kept = old.remove(route.name());
      if (kept != null) {
        kept.reroute(route);
      }
      next.put(route.name(), kept != null ? kept : started.get(route.name()));
    }
    couriers = next;
    setPackageManagerRunning(packageManagerRunning);
    old.values().forEach(Courier::stop);
    abandoned.forEach((listener, backlog) -> Courier.reportRemoval(listener, backlog, shared));
    if (store != null) {
      store.keep(readers, plan.retention());
    }
    return List.copyOf(old.values());
  }

  /** Returns what was still due to the listeners that left the config while we were down. */
  @GuardedBy("this")
  private Map<String, Long> backlogsOfAllBut(Set<String> readers) throws IOException {
    Map<String, Long> backlogs = new HashMap<>();
    if (store != null) {
      for (String listener : store.listeners()) {
        if (!readers.contains(listener) && !couriers.containsKey(listener)) {
          backlogs.put(listener, backlogOf(store.cursor(listener, head), store));
        }
      }
    }

    return backlogs;
  }

  /** Starts a courier for each route that has none, or else leaves no trace. */
  @GuardedBy("this")
  private Map<String, Courier> startNew(List<Route> routes)
      throws IOException, InterruptedException {
    Set<String> known = store == null ? Set.of() : store.listeners();
    Map<String, Courier> started = new HashMap<>();
    for (Route route : routes) {
      if (!couriers.containsKey(route.name())) {
        Scheduler thread = listenerThreads.get();
        try {
          started.put(route.name(), Courier.start(route, head, thread, shared));
        } catch (IOException e) {
          thread.close();
          for (Courier courier : started.values()) {
            courier.close(time.nanoTime(), false);
            shared.health().clear(Health.Area.LISTENER, courier.route().name());
          }
          requireNonNull(store).dropCursorsBut(known);
          throw e;
        }
      }
    }
    return started;
  }

  /** Takes a watch's events and the checkpoint that they lead to, if they lead to a new one. */
  void publish(
      String watch,
      List<Event> unstamped,
      Map<Event.Type, Long> counts,
      @Nullable Checkpoint checkpoint) {
    try {
      List<Event> events = heartbeats.completed(unstamped, counts);
      // To make an event can mean looking up a user, so it is done before the lock is taken.
      dispatch(
          watch, events.size() > LARGEST_HELD ? events : List.copyOf(events), counts, checkpoint);
      if (!unstamped.isEmpty()) {
        log.awaitRoom();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void dispatch(
      String watch,
      List<Event> unstamped,
      Map<Event.Type, Long> counts,
      @Nullable Checkpoint checkpoint)
      throws InterruptedException {
    List<Event> events = stamped(unstamped);
    if (isIdleHeartbeat(events)) {
      log.offer(events, head);
      return;
    }
    var batch = new EventBatch(head + 1, events, counts);
    head = batch.last();
    if (store != null) {
      store.commit(watch, checkpoint, batch);
    }
    // An event's line comes before a listener's output, unless that would keep listeners waiting.
    if (events.isEmpty() || events.size() > LARGEST_HELD) {
      couriers().forEach(courier -> courier.offer(batch));
      if (!events.isEmpty()) {
        log.offer(events, head);
      }
      return;
    }
    try {
      if (log.offer(events, head)) {
        log.awaitPrinted(System.nanoTime() + LINE_FIRST_NANOS);
      }
    } finally {
      couriers().forEach(courier -> courier.offer(batch));
    }
  }

  /** The first release did not save what a listener had selected. */
  private static long backlogOf(Cursor cursor, Store store) throws IOException {
    return cursor.progress().setAside().size()
        + store.count(cursor.spans().isEmpty() ? cursor.selecting(Selection.CHANGES, 0) : cursor);
  }

  boolean hasRoom() {
    return store == null || store.hasRoom();
  }

  /** A heartbeat that no listener takes is not worth a write to the disk. */
  private boolean isIdleHeartbeat(List<Event> events) {
    return events.size() == 1
        && events.get(0).type() == Event.Type.HEARTBEAT
        && couriers().stream()
            .noneMatch(courier -> courier.route().selection().takes(events.get(0)));
  }

  /** Closes couriers. {@code forGood} is whether their listeners have left the config. */
  void close(Collection<Courier> leaving, long deadline, boolean forGood)
      throws InterruptedException {
    // A listener that announces the stop first gets the last events, or a stop just after a change
    // would look like a fault.
    leaving.stream()
        .filter(one -> !(one.route().listener() instanceof StopAnnouncer))
        .forEach(Courier::stop);
    while (!forGood
        && leaving.stream().anyMatch(Dispatcher::isSendingLast)
        && deadline - time.nanoTime() > 0) {
      time.sleep(RECHECK);
    }
    for (Courier courier : leaving) {
      courier.close(deadline, forGood);
    }
  }

  private static boolean isSendingLast(Courier courier) {
    Courier.Status status = courier.status();
    return courier.route().listener() instanceof StopAnnouncer
        && courier.route().waits().areNone()
        && status.backlog() > 0
        && !status.state().isInTrouble();
  }

  /** Has the listeners that tell of it say that these watches send no more heartbeats. */
  void announceStop(Collection<Courier> leaving, List<Watch> watches, long deadline)
      throws InterruptedException {
    for (Courier courier : leaving) {
      if (courier.route().listener() instanceof StopAnnouncer listener) {
        long backlog = courier.status().backlog();
        List<Event> last =
            stamped(
                watches.stream()
                    .map(watch -> heartbeats.last(watch, backlog))
                    .filter(courier.route().selection()::takes)
                    .toList());
        NANOSECONDS.timedJoin(
            Threads.start("watchpot-goodbye", () -> listener.announceStop(last)),
            deadline - System.nanoTime());
      }
    }
  }

  private synchronized List<Event> stamped(List<Event> events) {
    String name = host;
    long first = ids + 1;
    ids += events.size();
    var lazy =
        new LazyList<>(
            events.size(),
            i -> events.get(i).toBuilder().id(run + "-" + (first + i)).host(name).build());
    return lazy.size() > LARGEST_HELD ? lazy : List.copyOf(lazy);
  }
}
