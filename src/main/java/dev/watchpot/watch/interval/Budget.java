package dev.watchpot.watch.interval;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * A share of each second that watches divide among them. All get the same part, and what a small
 * watch does not need goes to the others. Thread-safe.
 *
 * <p>For example, of 17 ms, a watch whose sweep costs 1 ms takes that. One whose sweep costs 160 ms
 * gets the other 16 ms, and so sweeps every 10 seconds.
 */
final class Budget {
  private final double nanosPerSecond;

  /** The nanoseconds that one sweep costs each watch. */
  @GuardedBy("this")
  private final Map<Interval, Long> costs = new HashMap<>();

  Budget(double part) {
    nanosPerSecond = part * 1e9;
  }

  /**
   * Notes what a sweep costs a watch. Returns how many seconds its part of the budget needs to pay
   * for one.
   */
  synchronized Duration charge(Interval watch, long nanos) {
    costs.put(watch, nanos);
    return Duration.ofSeconds((long) Math.ceil(nanos / partFor(nanos)));
  }

  synchronized void leave(Interval watch) {
    costs.remove(watch);
  }

  /** Raises the equal part by what the small watches leave, until it is enough or none is left. */
  @GuardedBy("this")
  private double partFor(long need) {
    double part = nanosPerSecond / costs.size();
    while (part < need) {
      double left = nanosPerSecond;
      int large = 0;
      for (long cost : costs.values()) {
        if (cost > part) {
          large++;
        } else {
          left -= cost;
        }
      }
      if (left / large <= part) {
        break;
      }
      part = left / large;
    }
    return part;
  }
}
