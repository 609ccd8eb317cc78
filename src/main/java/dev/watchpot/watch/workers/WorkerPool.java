package dev.watchpot.watch.workers;

import static java.time.Duration.ofMillis;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.stream.Collectors.toSet;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Watch;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Durations;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.snapshot.NameList;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The threads that make one watch's file system calls. Any such call can hang for ever, so the
 * monitor makes none itself. It hands out jobs, and stops waiting for a worker whose call does not
 * return.
 */
public final class WorkerPool {
  /** On a local disk the cost is CPU. */
  public static final int LOCAL_WORKERS = Math.min(8, Runtime.getRuntime().availableProcessors());

  /** On a share the cost is round trips. */
  private static final int REMOTE_WORKERS = 16;

  private static final int MAX_STUCK = 64;
  private static final long LONGEST_SLICE_MILLIS = 250;
  private static final Executor THREADS = Threads.pool("watchpot-sweep");

  /** Hears, a few times a second, that the monitor is still waiting for its workers. */
  public interface Observer {
    /**
     * Is called on the waiting thread.
     *
     * @param entries how many the jobs have dealt with so far
     * @param advanced whether any call has returned since the last time
     */
    void stillWaiting(long entries, boolean advanced);
  }

  private final Executor threads;
  private final Set<Worker> workers;
  private final CpuMeter meter = new CpuMeter();
  private final Duration stallAfter;
  private final Observer observer;

  /** Makes a pool that waits for each call without a limit. */
  public WorkerPool() {
    this(THREADS);
  }

  public WorkerPool(Executor threads) {
    this(threads, ConcurrentHashMap.newKeySet(), Watch.NEVER, (entries, advanced) -> {});
  }

  private WorkerPool(
      Executor threads, Set<Worker> workers, Duration stallAfter, Observer observer) {
    this.threads = threads;
    this.workers = workers;
    this.stallAfter = stallAfter;
    this.observer = observer;
  }

  /**
   * Returns a pool that knows of the calls that hang in this one, so that a reload does not repeat
   * them.
   */
  public WorkerPool with(Duration otherStallAfter, Observer otherObserver) {
    return new WorkerPool(threads, workers, otherStallAfter, otherObserver);
  }

  public Observer observer() {
    return observer;
  }

  public CpuMeter meter() {
    return meter;
  }

  /** The paths on which a call is still hanging, and the folders above them. */
  public record Hangs(Set<String> paths, Set<String> above, Fault fault) {
    public boolean anyBelow(Supplier<String> folder) {
      return !paths.isEmpty() && above.contains(folder.get());
    }
  }

  public Hangs hangs() {
    Set<String> paths =
        workers.stream().filter(worker -> worker.stuck).map(Worker::where).collect(toSet());
    return new Hangs(
        paths.size() >= MAX_STUCK ? Set.of(Pathnames.TOP) : paths,
        Pathnames.namesByFolder(paths).keySet(),
        new Fault(Fault.Cause.BROKEN, "no answer for " + Durations.format(stallAfter)));
  }

  /** One thread at work, and the call that it is in. */
  public static final class Worker {

    private final AtomicInteger calls = new AtomicInteger();
    private Supplier<String> path = () -> Pathnames.TOP;
    private @Nullable NameList names;
    private int index;
    private int callsSeen;
    private long silentMillis;
    private volatile boolean stuck;

    /** Notes that a call on {@code path} is about to be made. */
    public void at(Supplier<String> path) {
      at(path, null, 0);
    }

    /** Notes that a call on an entry is about to be made, without the cost of naming it. */
    public void at(Supplier<String> folder, @Nullable NameList names, int index) {
      this.path = folder;
      this.names = names;
      this.index = index;
      calls.lazySet(calls.getPlain() + 1);
    }

    private String where() {
      NameList entries = names;
      return entries == null || index >= entries.size()
          ? path.get()
          : Pathnames.child(path.get(), entries.name(index));
    }

    /**
     * It adds up short waits instead of reading the clock. Otherwise a process that was suspended
     * would take that for a hanging mount.
     */
    private boolean stalls(long sliceMillis, Duration limit) {
      int now = calls.get();
      silentMillis = now == callsSeen ? silentMillis + sliceMillis : 0;
      callsSeen = now;
      boolean known = stuck;
      stuck |= Duration.ofMillis(silentMillis).compareTo(limit) >= 0;
      return stuck && !known;
    }
  }

  /** A set of jobs, which may add more. */
  public final class Jobs {
    @GuardedBy("this")
    private final Deque<Consumer<Worker>> jobs = new ArrayDeque<>();

    @GuardedBy("this")
    private int limit = LOCAL_WORKERS;

    @GuardedBy("this")
    private int active;

    @GuardedBy("this")
    private boolean begun;

    @GuardedBy("this")
    private @Nullable Throwable failure;

    private volatile boolean abandoned;
    private final AtomicLong entries = new AtomicLong();

    public synchronized void add(Traits traits, Consumer<Worker> job) {
      jobs.push(job);
      if (traits.has(Trait.REMOTE)) {
        limit = REMOTE_WORKERS;
        meter.noteShare();
      }
      // The worker that adds a job will take one itself.
      if (begun && !abandoned && jobs.size() > 1 && active < limit) {
        startWorker();
      }
    }

    /** Returns whether the result is no longer wanted, so that a job should just tidy up. */
    public boolean isAbandoned() {
      return abandoned;
    }

    /** Notes that some more entries have been dealt with. */
    public void count(int more) {
      entries.addAndGet(more);
    }

    /** Runs the jobs. Returns false if a call has hung. */
    public boolean run() throws InterruptedException {
      return run(stallAfter);
    }

    /** Runs jobs whose calls may take up to {@code timeout} each. Returns false if one has hung. */
    public boolean run(Duration timeout) throws InterruptedException {
      long slice =
          Math.max(1, Durations.min(timeout, ofMillis(10 * LONGEST_SLICE_MILLIS)).toMillis() / 10);
      try {
        while (!finishesWithin(slice)) {
          boolean stalled = false;
          boolean advanced = false;
          for (Worker worker : workers) {
            stalled |= worker.stalls(slice, timeout);
            advanced |= worker.silentMillis == 0;
          }
          observer.stillWaiting(entries.get(), advanced);
          if (stalled) {
            return false;
          }
        }
        return true;
      } finally {
        abandoned = true;
      }
    }

    private synchronized boolean finishesWithin(long millis) throws InterruptedException {
      while (!begun && active < Math.min(limit, jobs.size())) {
        startWorker();
      }
      begun = true;
      long end = System.nanoTime() + MILLISECONDS.toNanos(millis);
      while (active > 0 && end - System.nanoTime() > 0) {
        NANOSECONDS.timedWait(this, end - System.nanoTime());
      }
      if (failure != null) {
        throw new IllegalStateException("a sweep failed: " + failure, failure);
      }
      return active == 0;
    }

    @GuardedBy("this")
    private void startWorker() {
      var worker = new Worker();
      workers.add(worker);
      active++;
      threads.execute(() -> work(worker));
    }

    private void work(Worker worker) {
      Runnable charge = meter.count();
      for (Consumer<Worker> job = next(worker, charge); job != null; job = next(worker, charge)) {
        try {
          job.accept(worker);
        } catch (RuntimeException | Error e) {
          fail(e);
        }
      }
    }

    private synchronized void fail(Throwable cause) {
      failure = cause;
      abandoned = true;
    }

    private synchronized @Nullable Consumer<Worker> next(Worker worker, Runnable charge) {
      Consumer<Worker> job = jobs.poll();
      if (job == null) {
        charge.run();
        workers.remove(worker);
        if (--active == 0) {
          notifyAll();
        }
      }
      return job;
    }
  }
}
