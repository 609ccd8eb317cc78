package dev.watchpot.schedule;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.locks.LockSupport;

/** The clock that timers run on. A test supplies one whose {@link #park} just moves time on. */
public interface Timekeeper {
  /** Returns the real clock. */
  static Timekeeper system() {
    return SystemTime.INSTANCE;
  }

  /** Returns monotonic nanoseconds since an arbitrary start. */
  long nanoTime();

  /** Returns the time of day. It can jump, so no timer depends on it. */
  Instant now();

  /** Waits up to {@code nanos}, and may return early, as {@link LockSupport#parkNanos} does. */
  void park(long nanos);

  /** Waits for the whole of {@code duration}. */
  default void sleep(Duration duration) throws InterruptedException {
    long end = nanoTime() + Scheduler.nanos(duration);
    for (long left = end - nanoTime(); left > 0; left = end - nanoTime()) {
      park(left);
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
    }
  }
}
