package dev.watchpot.watch.who;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.function.Consumer;

/**
 * Decides when the reader runs ahead of ordinary programs. A process can change its user and write
 * within a millisecond, and on a busy machine only such a reader gets a look in between. It gives
 * that up while it has much to do, so that a flood cannot make it starve others.
 */
final class Priority {
  private static final long PERIOD_NANOS = SECONDS.toNanos(1);
  private static final long MAX_WORK_NANOS = MILLISECONDS.toNanos(250);

  private final Consumer<Boolean> realTime;
  private boolean raised;
  private long periodBegan;
  private long work;

  Priority(Consumer<Boolean> realTime, long now) {
    this.realTime = realTime;
    periodBegan = now;
    raise(true);
  }

  /** Notes that the reader was at work between two times. */
  void worked(long from, long to) {
    work += to - from;
    if (work > MAX_WORK_NANOS) {
      raise(false);
    }
    if (to - periodBegan >= PERIOD_NANOS) {
      raise(work <= MAX_WORK_NANOS);
      periodBegan = to;
      work = 0;
    }
  }

  private void raise(boolean wanted) {
    if (raised != wanted) {
      raised = wanted;
      realTime.accept(wanted);
    }
  }
}
