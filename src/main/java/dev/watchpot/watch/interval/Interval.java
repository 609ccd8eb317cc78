package dev.watchpot.watch.interval;

import static dev.watchpot.base.text.Durations.max;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;

import dev.watchpot.api.Watch;
import dev.watchpot.watch.workers.CpuMeter;
import java.time.Duration;

/**
 * One watch's interval in effect. With auto, it follows from what the last look at the whole tree
 * has cost. To read and report changes is not counted, since a longer interval would not save it.
 *
 * <p>Only the monitor's thread may use it, apart from {@link #get}.
 */
public final class Interval implements AutoCloseable {
  /** The interval is at least this many times as long as a sweep waits for a disk or a server. */
  static final int WAITS_PER_SWEEP = 10;

  /** About what an idle sweep costs: some for itself, and some for each entry. */
  private static final long USUAL_NANOS = 1_000_000;

  private static final long USUAL_NANOS_PER_ENTRY = 2_000;

  private final Watch watch;
  private final Budgets budgets;
  private final CpuMeter meter;
  private volatile Duration current;
  private boolean measures;
  private boolean first = true;
  private long cpuAtRest;
  private long lastTook;

  public Interval(Watch watch, Budgets budgets, CpuMeter meter) {
    this.watch = watch;
    this.budgets = budgets;
    this.meter = meter;
    current = watch.interval();
  }

  public Duration get() {
    return current;
  }

  /** Begins to measure, if the interval is auto. */
  public void open() {
    measures = watch.autoInterval();
    if (measures) {
      meter.start(budgets.cpuClock);
    }
  }

  /**
   * Leaves the work so far out of the next sweep's cost. Going to sleep and waking up are counted.
   */
  public void rest() {
    if (measures) {
      meter.take();
      cpuAtRest = budgets.cpuClock.getAsLong();
    }
  }

  /** Notes that a look at the whole tree has just ended, after {@code took} nanoseconds. */
  public void swept(long took, long entries, boolean outage) {
    if (!measures) {
      return;
    }
    CpuMeter.Use use = meter.take();
    long cpu = use.cpuNanos() + budgets.cpuClock.getAsLong() - cpuAtRest;
    if (first) {
      // The first sweep runs with cold code and caches, and costs many times as much as the next.
      // So a usual cost is assumed, but for a share's round trips.
      cpu = Math.min(cpu, USUAL_NANOS + entries * USUAL_NANOS_PER_ENTRY);
      lastTook = use.remote() && !outage ? took : 0;
      first = false;
    }
    // One slow sweep may be due to a server that hung, or a paused machine. So the shorter of two
    // counts.
    long waited = Math.min(took, lastTook);
    lastTook = took;
    current =
        max(max(watch.interval(), budgets.cpu.charge(this, cpu)), forWaiting(waited, use.remote()));
  }

  private Duration forWaiting(long waited, boolean remote) {
    if (remote) {
      return budgets.shares.charge(this, waited);
    }
    budgets.shares.leave(this);
    return ofSeconds(ofNanos(waited).multipliedBy(WAITS_PER_SWEEP).toSeconds());
  }

  /** Leaves its part of the budgets to the other watches. */
  @Override
  public void close() {
    if (measures) {
      budgets.cpu.leave(this);
      budgets.shares.leave(this);
    }
  }
}
