package dev.watchpot.watch.packages;

import static java.time.Duration.ofMillis;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.schedule.Timekeeper;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Knows whether the package manager is running. A run begins when a watch finds a lock held, or the
 * database changed. It ends when the locks are free, and every watch has reported what it changed.
 * Thread-safe.
 */
final class RunTracker {
  private static final Duration POLL = ofMillis(500);

  private final BooleanSupplier isLocked;
  private final Runnable readDatabase;
  private final RunObserver observer;
  private final Executor thread;
  private final Timekeeper time;

  @GuardedBy("this")
  private @Nullable ManagerRun latest;

  @GuardedBy("this")
  private boolean open;

  @GuardedBy("this")
  private boolean closed;

  /** Whether the package manager has shown itself since the watches were last asked to report. */
  @GuardedBy("this")
  private boolean active;

  /**
   * {@code isLocked} and {@code readDatabase} call {@link #ranAt} if they find the package manager
   * at work.
   */
  RunTracker(
      BooleanSupplier isLocked,
      Runnable readDatabase,
      RunObserver observer,
      Executor thread,
      Timekeeper time) {
    this.isLocked = isLocked;
    this.readDatabase = readDatabase;
    this.observer = observer;
    this.thread = thread;
    this.time = time;
  }

  /** Returns the open run, or else the last one, since a slow watch may find its changes late. */
  synchronized Optional<ManagerRun> latest() {
    return Optional.ofNullable(latest);
  }

  /** Notes that the package manager was running at this time, and returns its run. */
  synchronized ManagerRun ranAt(long millis) {
    active = true;
    if (!open && !closed) {
      open = true;
      latest = new ManagerRun(millis);
      observer.began();
      thread.execute(this::follow);
    }
    latest = latest == null ? new ManagerRun(millis) : latest;
    latest.ranAt(millis);
    return latest;
  }

  private void follow() {
    try {
      do {
        while (isLocked.getAsBoolean()) {
          time.sleep(POLL);
        }
        readDatabase.run();
        takeActivity();
        observer.awaitReports();
        // Meanwhile, one more quick dpkg may have come and gone.
        readDatabase.run();
      } while (isLocked.getAsBoolean() || !endIfQuiet());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (RuntimeException e) {
      // Otherwise every later message would wait for a run that never ends.
      takeActivity();
      endIfQuiet();
      throw e;
    }
  }

  /** Begins no further run. */
  synchronized void close() {
    closed = true;
  }

  private synchronized void takeActivity() {
    active = false;
  }

  private synchronized boolean endIfQuiet() {
    if (!active) {
      open = false;
      observer.ended();
    }
    return !active;
  }
}
