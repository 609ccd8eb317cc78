package dev.watchpot.watch.monitor;

import static java.time.Duration.ofNanos;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.workers.WorkerPool;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Shows that a monitor at work is getting somewhere: in the log, and to the watchdog. */
final class Progress implements WorkerPool.Observer {
  private static final Logger LOG = LoggerFactory.getLogger(Progress.class);
  private static final long LOG_INTERVAL_NANOS = SECONDS.toNanos(5);

  private final String watch;
  private final Runnable onAdvance;
  private final Timekeeper time;
  private volatile @Nullable String counted;
  private volatile long count;
  private long lastLine;
  private volatile long lastSign;
  private volatile boolean working;

  /** {@code onAdvance} runs a few times a second, while a long sweep is getting somewhere. */
  Progress(String watch, Runnable onAdvance, Timekeeper time) {
    this.onAdvance = onAdvance;
    this.watch = watch;
    this.time = time;
  }

  void startWork() {
    pulse();
    working = true;
  }

  void endWork() {
    working = false;
  }

  /**
   * Starts a stage. {@code counted} names what it counts, or is null if the stage is not worth a
   * line in the log.
   */
  void begin(@Nullable String counted) {
    this.counted = counted;
    count = 0;
    lastLine = time.nanoTime();
  }

  /** Returns how far the present stage has come. */
  Optional<String> stage() {
    return Optional.ofNullable(counted).map(what -> count + " " + what);
  }

  @Override
  public void stillWaiting(long entries, boolean advanced) {
    count = Math.max(count, entries);
    pulse();
    if (advanced) {
      onAdvance.run();
    }
    if (counted != null && lastSign - lastLine >= LOG_INTERVAL_NANOS) {
      lastLine = lastSign;
      LOG.info("[{}] still at work: {} {} so far", watch, count, counted);
    }
  }

  void pulse() {
    lastSign = time.nanoTime();
  }

  /** Returns how long the monitor has been at work without a sign of life. */
  Duration silence() {
    return working ? ofNanos(time.nanoTime() - lastSign) : Duration.ZERO;
  }
}
