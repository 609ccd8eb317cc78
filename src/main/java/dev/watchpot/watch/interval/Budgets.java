package dev.watchpot.watch.interval;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.function.LongSupplier;

/** What the sweeps of all watches with an auto interval may take together. */
public final class Budgets {
  /** The rest of the 2% is for what no sweep's thread is charged with, such as the collector. */
  final Budget cpu = new Budget(0.017);

  /** A sweep of a share takes little CPU here, but keeps the server busy while it lasts. */
  final Budget shares = new Budget(1.0 / Interval.WAITS_PER_SWEEP);

  final LongSupplier cpuClock;

  /** The clock gives the nanoseconds of CPU time that the calling thread has used. */
  public Budgets(LongSupplier cpuClock) {
    this.cpuClock = cpuClock;
  }

  /** The real clock for {@link #Budgets}. */
  public static long cpuOfThisThread() {
    return Jvm.THREADS.getCurrentThreadCpuTime();
  }

  /** This class is slow to load, so that is left to the first watch that needs it. */
  private static final class Jvm {
    static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
  }
}
