package dev.watchpot.watch.workers;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** Adds up the CPU time of one watch's workers. It reads no clock until it is started. */
public final class CpuMeter {
  private final AtomicLong cpuNanos = new AtomicLong();
  private final AtomicBoolean remote = new AtomicBoolean();
  private volatile LongSupplier clock = () -> 0;

  /** What was used, and whether any of the calls went to a share. */
  public record Use(long cpuNanos, boolean remote) {}

  /** The clock gives the CPU time of the thread that calls it. */
  public void start(LongSupplier cpuClock) {
    clock = cpuClock;
  }

  /** Returns what was used since the last call. */
  public Use take() {
    return new Use(cpuNanos.getAndSet(0), remote.getAndSet(false));
  }

  /**
   * Begins to count the calling worker's time. The worker runs the result when it is done, to have
   * that time added.
   */
  Runnable count() {
    LongSupplier own = clock;
    long began = own.getAsLong();
    return () -> cpuNanos.addAndGet(own.getAsLong() - began);
  }

  void noteShare() {
    remote.set(true);
  }
}
