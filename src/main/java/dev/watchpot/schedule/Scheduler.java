package dev.watchpot.schedule;

import static java.util.Comparator.comparingLong;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks later, once or in a loop. All tasks of one scheduler share one thread, so they never
 * overlap. Any thread may add or cancel a task.
 *
 * <p>What a task throws reaches its {@link Handle}. If nobody is waiting there, it also goes to the
 * running thread's uncaught-exception handler.
 */
public final class Scheduler implements AutoCloseable {
  /** Longer delays are cut to this, so that no sum of nanoseconds overflows. */
  private static final Duration CENTURY = Duration.ofDays(36_500);

  private record Task(long due, long order, Handle<?> handle, Callable<?> body) {}

  private final Timekeeper time;
  private final long origin;
  private final boolean background;
  private final Object lock = new Object();
  private final TreeSet<Task> queue =
      new TreeSet<>(comparingLong(Task::due).thenComparingLong(Task::order));
  private final Map<Handle<?>, Task> pending = new HashMap<>();
  private @Nullable Thread runner;
  private @Nullable Task running;
  private long added;

  /** When the runner will look at the queue again without being woken. */
  private long nextLook = Long.MAX_VALUE;

  private boolean closed;

  private Scheduler(Timekeeper time, boolean background) {
    this.time = time;
    this.origin = time.nanoTime();
    this.background = background;
  }

  /** Returns a scheduler with a daemon thread of its own, which lives until {@link #close}. */
  public static Scheduler background(Timekeeper time) {
    var scheduler = new Scheduler(time, true);
    var thread = new Thread(scheduler::serve, "watchpot-timer");
    thread.setDaemon(true);
    thread.start();
    return scheduler;
  }

  /** Returns a scheduler without a thread: tasks run in the thread that waits for them. */
  public static Scheduler blocking(Timekeeper time) {
    return new Scheduler(time, false);
  }

  /** Runs {@code task} once, after {@code delay}. */
  public <T> Handle<T> after(Duration delay, Callable<T> task) {
    var handle = new Handle<T>(this);
    add(
        elapsed() + nanos(delay),
        handle,
        () -> {
          handle.complete(task.call());
          return null;
        });
    return handle;
  }

  /** Runs {@code task}, which has no result, once, after {@code delay}. */
  public Handle<?> after(Duration delay, Runnable task) {
    return after(delay, Executors.callable(task));
  }

  /** Runs {@code step} now and then at a {@linkplain Pace#FIXED_RATE fixed rate}. */
  public <T> Handle<T> every(Duration interval, T initial, Step<T> step) {
    return every(interval, Pace.FIXED_RATE, initial, step);
  }

  /** Runs {@code step} now and then every {@code interval}, until it ends the loop or throws. */
  public <T> Handle<T> every(Duration interval, Pace pace, T initial, Step<T> step) {
    if (interval.isNegative() || interval.isZero()) {
      throw new IllegalArgumentException("the interval must be positive, not " + interval);
    }
    var handle = new Handle<T>(this);
    loop(elapsed(), nanos(interval), pace, initial, step, handle);
    return handle;
  }

  private <T> void loop(
      long due, long interval, Pace pace, T last, Step<T> step, Handle<T> handle) {
    add(
        due,
        handle,
        () -> {
          long began = elapsed();
          Step.Next<T> next = step.run(last);
          if (next.goesOn()) {
            // Counting from the due time avoids drift, unless a whole turn has been missed.
            long from = pace == Pace.FIXED_DELAY ? elapsed() : began - due < interval ? due : began;
            loop(Math.max(from + interval, elapsed()), interval, pace, next.value(), step, handle);
          } else {
            handle.complete(next.value());
          }
          return null;
        });
  }

  /** Waits until no task is pending or running, those added meanwhile included. */
  public void awaitAll() throws InterruptedException {
    await(() -> pending.isEmpty() && running == null);
  }

  /** Cancels all that is pending, and all that is added later. A run under way may finish. */
  @Override
  public void close() {
    synchronized (lock) {
      closed = true;
      List.copyOf(pending.keySet()).forEach(Handle::cancel);
      wake();
    }
  }

  static long nanos(Duration duration) {
    return duration.isNegative()
        ? 0
        : (duration.compareTo(CENTURY) > 0 ? CENTURY : duration).toNanos();
  }

  private long elapsed() {
    return time.nanoTime() - origin;
  }

  private void add(long due, Handle<?> handle, Callable<?> body) {
    synchronized (lock) {
      if (closed || handle.isDone()) {
        handle.cancel();
        return;
      }
      var task = new Task(due, added++, handle, body);
      queue.add(task);
      pending.put(handle, task);
      if (due < nextLook) {
        wake();
      }
    }
  }

  void remove(Handle<?> handle) {
    synchronized (lock) {
      Task task = pending.remove(handle);
      if (task != null) {
        queue.remove(task);
      }
      // Timeouts are set and cancelled by the thousand; a thread of our own may sleep on.
      if (background) {
        lock.notifyAll();
      } else {
        wake();
      }
    }
  }

  private void wake() {
    lock.notifyAll();
    if (runner != null && !runner.equals(Thread.currentThread())) {
      LockSupport.unpark(runner);
    }
  }

  void await(BooleanSupplier finished) throws InterruptedException {
    synchronized (lock) {
      while (!finished.getAsBoolean() && (background || runner != null)) {
        if (Thread.currentThread().equals(runner)) {
          throw new IllegalStateException("a task cannot wait for its own scheduler");
        }
        lock.wait();
      }
      if (finished.getAsBoolean()) {
        return;
      }
      runner = Thread.currentThread();
    }
    try {
      runUntil(finished);
    } finally {
      synchronized (lock) {
        runner = null;
        lock.notifyAll();
      }
    }
  }

  private void serve() {
    synchronized (lock) {
      runner = Thread.currentThread();
    }
    while (true) {
      try {
        runUntil(() -> closed);
        return;
      } catch (InterruptedException e) {
        // One task's interrupt must not end the thread that the others share.
      }
    }
  }

  private void runUntil(BooleanSupplier finished) throws InterruptedException {
    while (true) {
      Task task;
      long wait;
      synchronized (lock) {
        if (finished.getAsBoolean()) {
          return;
        }
        if (Thread.interrupted()) {
          throw new InterruptedException();
        }
        nextLook = queue.isEmpty() ? Long.MAX_VALUE : queue.first().due();
        if (queue.isEmpty()) {
          lock.wait();
          continue;
        }
        wait = queue.first().due() - elapsed();
        task = wait > 0 ? null : queue.pollFirst();
        running = task;
      }
      if (task == null) {
        time.park(wait);
      } else {
        run(task);
      }
    }
  }

  private void run(Task task) {
    try {
      task.body().call();
    } catch (Throwable failure) {
      task.handle().fail(failure);
    } finally {
      synchronized (lock) {
        running = null;
        pending.remove(task.handle(), task);
        lock.notifyAll();
      }
    }
  }
}
