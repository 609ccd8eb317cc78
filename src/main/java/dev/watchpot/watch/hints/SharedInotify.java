package dev.watchpot.watch.hints;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.stream.Collectors.toSet;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.base.linux.Inotify;
import dev.watchpot.base.linux.Threads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;

/**
 * One inotify instance and its thread. A user may have only 128 instances by default, so many
 * watches share a few. Its lock also guards the {@link InotifyHints} that use it.
 */
final class SharedInotify {
  /**
   * Up to this many watches get an instance each, since a flood in one watch can overflow a queue
   * that it shares.
   */
  static final int MAX_INSTANCES = 8;

  private static final int IDLE_MILLIS = 1_000;
  private static final int REMOVALS_PER_DRAIN = 1_000;

  @GuardedBy("SharedInotify.class")
  private static final List<SharedInotify> OPEN = new ArrayList<>();

  private final Inotify inotify = new Inotify();

  @GuardedBy("SharedInotify.class")
  private int users;

  /** The kernel has one number for a folder, however many ask for it. */
  @GuardedBy("this")
  private final Map<Integer, List<InotifyHints>> subscribers = new HashMap<>();

  /** The watches that have hints, and wait for the burst of notices to end. */
  @GuardedBy("this")
  private final Map<InotifyHints, Burst> bursts = new HashMap<>();

  private final AtomicLong removals = new AtomicLong();
  private volatile boolean closed;

  /** A burst ends with a little quiet, so that an editor's save is seen whole. */
  private record Burst(long began, long last) {
    private static final int QUIET_MILLIS = 10;
    private static final int LONGEST_MILLIS = 100;

    long millisLeft(long now) {
      return Math.min(
          QUIET_MILLIS - NANOSECONDS.toMillis(now - last),
          LONGEST_MILLIS - NANOSECONDS.toMillis(now - began));
    }
  }

  private SharedInotify() throws IOException {}

  /** Returns a new instance, or the least used one if there can be no more. */
  static synchronized SharedInotify join() throws IOException {
    if (OPEN.size() < MAX_INSTANCES) {
      try {
        var added = new SharedInotify();
        Threads.start("watchpot-hints", added::listen);
        OPEN.add(added);
      } catch (IOException e) {
        if (OPEN.isEmpty()) {
          throw e;
        }
      }
    }
    SharedInotify least = OPEN.get(0);
    for (SharedInotify channel : OPEN) {
      least = channel.users < least.users ? channel : least;
    }
    least.users++;
    return least;
  }

  /** The last to leave closes it. */
  void leave() {
    synchronized (SharedInotify.class) {
      if (--users == 0) {
        OPEN.remove(this);
        closed = true;
      }
    }
  }

  /** Watches a path, and gives its number to {@code keeper}. It can hang, so hold no lock. */
  void add(String path, int mask, IntConsumer keeper) throws IOException {
    int number = 0;
    boolean sure = false;
    while (!sure) {
      long before = removals.get();
      int last = number;
      number = inotify.add(path, mask | Inotify.KEEP_MASK);
      keeper.accept(number);
      // Another watch may have removed this very number before it was kept. Then it has to be added
      // again.
      sure = removals.get() == before || number == last;
    }
  }

  /** Passes the notices with this number on to {@code hints}. */
  synchronized void keep(int number, InotifyHints hints) {
    subscribers.computeIfAbsent(number, unused -> new ArrayList<>(1)).add(hints);
  }

  synchronized void drop(int number, InotifyHints hints) {
    List<InotifyHints> all = subscribers.get(number);
    if (all != null && all.remove(hints) && all.isEmpty()) {
      subscribers.remove(number);
      if (!closed) {
        inotify.remove(number);
        // Each removal queues a notice, so a large watch that ends could overflow the queue of all.
        if (removals.incrementAndGet() % REMOVALS_PER_DRAIN == 0) {
          drain();
        }
      }
    }
  }

  /** Passes on the notices that have come so far. */
  synchronized void drain() {
    for (int reads = 0; reads < 100 && !closed && inotify.await(0); reads++) {
      // The listening thread may be asleep, and does not know of these notices. So the watches are
      // woken from here.
      Set<InotifyHints> hinted = read();
      hinted.removeAll(bursts.keySet());
      hinted.forEach(InotifyHints::wake);
    }
  }

  private void listen() {
    try (inotify) {
      while (!closed) {
        if (inotify.await(endBursts())) {
          extendBursts();
        }
      }
    }
  }

  private synchronized void extendBursts() {
    long now = System.nanoTime();
    for (InotifyHints hints : read()) {
      bursts.merge(hints, new Burst(now, now), (old, next) -> new Burst(old.began(), now));
    }
  }

  /** Returns those to whom a notice calls for a look. */
  @GuardedBy("this")
  private Set<InotifyHints> read() {
    Set<InotifyHints> hinted = new HashSet<>();
    for (Inotify.Notice notice : inotify.read()) {
      Collection<InotifyHints> concerned =
          notice.watch() == Inotify.OVERFLOW
              ? subscribers.values().stream().flatMap(List::stream).collect(toSet())
              : subscribers.getOrDefault(notice.watch(), List.of());
      for (InotifyHints hints : concerned) {
        if (hints.note(notice)) {
          hinted.add(hints);
        }
      }
    }
    return hinted;
  }

  /** Wakes each watch whose burst is over. Returns the milliseconds until the next may be. */
  private synchronized int endBursts() {
    long now = System.nanoTime();
    long wait = IDLE_MILLIS;
    for (InotifyHints hints : List.copyOf(bursts.keySet())) {
      long left = requireNonNull(bursts.get(hints)).millisLeft(now);
      if (left > 0) {
        wait = Math.min(wait, left);
      } else {
        bursts.remove(hints);
        hints.wake();
      }
    }
    return (int) wait;
  }
}
