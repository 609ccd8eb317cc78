package dev.watchpot.engine;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.testing.FakeTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;

/**
 * A fake clock for the threads of monitors. They run one at a time, and only while the test waits
 * for them.
 */
final class SteppedTime implements Timekeeper {
  private final FakeTime time;
  private final Thread test = Thread.currentThread();

  /** When each sleeping monitor wants to wake. */
  private final Map<Thread, Long> sleepers = new ConcurrentHashMap<>();

  private final IntSupplier monitors;
  private volatile long horizon;
  private volatile boolean mayBeWoken;

  /** {@code monitors} says how many are running. */
  SteppedTime(FakeTime time, IntSupplier monitors) {
    this.time = time;
    this.monitors = monitors;
  }

  @Override
  public long nanoTime() {
    return time.nanoTime();
  }

  @Override
  public Instant now() {
    return time.now();
  }

  /** A wait within a sweep only moves the clock, so that no edit falls into it. */
  @Override
  public void sleep(Duration duration) {
    time.advance(duration);
  }

  @Override
  public void park(long nanos) {
    Thread self = Thread.currentThread();
    long due = time.nanoTime() + nanos;
    if (due <= horizon && sleepers.values().stream().allMatch(other -> due <= other)) {
      time.park(nanos);
      return;
    }
    sleepers.put(self, due);
    LockSupport.unpark(test);
    do {
      LockSupport.park();
    } while (sleepers.containsKey(self) && !mayBeWoken && !self.isInterrupted());
    sleepers.remove(self);
  }

  /** Lets the monitors run for this long. */
  void pass(Duration span) {
    // A hint may have come for any of them.
    sleepers.replaceAll((thread, due) -> time.nanoTime());
    long end = time.nanoTime() + span.toNanos();
    horizon = end;
    while (true) {
      Optional<Map.Entry<Thread, Long>> next =
          sleepers.entrySet().stream()
              .min(
                  Map.Entry.<Thread, Long>comparingByValue()
                      .thenComparing(one -> one.getKey().getName()))
              .filter(one -> one.getValue() <= end);
      time.park(Math.max(0, next.map(Map.Entry::getValue).orElse(end) - time.nanoTime()));
      if (next.isEmpty()) {
        horizon = 0;
        return;
      }
      Thread monitor = next.get().getKey();
      sleepers.remove(monitor);
      LockSupport.unpark(monitor);
      await(() -> sleepers.containsKey(monitor) || !monitor.isAlive());
    }
  }

  /** Runs an action that may wake, end or start monitors, and waits until all is at rest. */
  void disturb(Callable<?> action) throws Exception {
    mayBeWoken = true;
    action.call();
    mayBeWoken = false;
    await(() -> sleepers.size() >= monitors.getAsInt());
  }

  private static void await(BooleanSupplier asleep) {
    long deadline = System.nanoTime() + SECONDS.toNanos(60);
    while (!asleep.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        throw new AssertionError("a monitor never comes to rest");
      }
      LockSupport.parkNanos(1_000_000);
    }
  }
}
