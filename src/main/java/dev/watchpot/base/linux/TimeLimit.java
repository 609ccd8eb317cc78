package dev.watchpot.base.linux;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/**
 * Makes a single call that may hang, on a thread that the caller need not wait for. Thread-safe.
 */
public final class TimeLimit {
  private static final Executor THREADS = Threads.pool("watchpot-call");

  private final Semaphore threads;
  private final Duration timeout;

  /** Once {@code maxThreads} are at work or hang, no further call is tried. */
  public TimeLimit(int maxThreads, Duration timeout) {
    threads = new Semaphore(maxThreads);
    this.timeout = timeout;
  }

  /** Returns nothing if the answer does not come in time. */
  public <T> Optional<T> call(Supplier<T> work) {
    if (!threads.tryAcquire()) {
      return Optional.empty();
    }
    var task = new FutureTask<>(work::get);
    THREADS.execute(
        () -> {
          task.run();
          threads.release();
        });
    try {
      return Optional.of(task.get(timeout.toNanos(), NANOSECONDS));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    } catch (TimeoutException e) {
      return Optional.empty();
    } catch (ExecutionException e) {
      throw new IllegalStateException(e);
    }
  }
}
