package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofSeconds;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Listener;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Handle;
import dev.watchpot.schedule.Scheduler;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One call of a listener, which is interrupted if it outlasts its time limit. */
final class Attempt {
  private static final Logger LOG = LoggerFactory.getLogger(Attempt.class);

  /**
   * A program that uses the library needs the stack traces of its listeners. The daemon shows them
   * only at debug level.
   */
  private static final Logger TRACES = LoggerFactory.getLogger(Listener.class);

  /** What an interrupted listener gets for ending its work. */
  static final Duration CLEANUP_TIME = ofSeconds(3);

  private final Runnable onStuck;
  private final Thread thread = Thread.currentThread();

  @GuardedBy("this")
  private @Nullable String cutShort;

  @GuardedBy("this")
  private boolean over;

  @GuardedBy("this")
  private boolean stopped;

  @GuardedBy("this")
  private boolean stuck;

  /** {@code onStuck} runs if the listener does not return after its interrupt. */
  Attempt(Runnable onStuck) {
    this.onStuck = onStuck;
  }

  /** Does the work on this thread. Whatever goes wrong in it is the listener's failure. */
  <T> T run(Route route, int events, Callable<T> work, Scheduler alarms) throws DeliveryException {
    Duration limit = route.timeoutFor(events);
    Handle<?> alarm = alarms.after(limit, () -> timeOut(route, limit, alarms));
    try {
      return work.call();
    } catch (DeliveryException | OutOfMemoryError e) {
      throw e;
    } catch (Exception | Error e) {
      if (route.giveUpAfter().isZero() && !wasCutShort()) {
        TRACES.warn("listener {} threw an exception", route.name(), e);
      } else {
        TRACES.debug("listener {} threw an exception", route.name(), e);
      }
      throw DeliveryException.retryAfter(reason(e), Duration.ZERO);
    } finally {
      alarm.cancel();
      end();
    }
  }

  /** Interrupts the listener because Watchpot is stopping. */
  synchronized void stop() {
    stopped = true;
    cutShort("stopped");
  }

  boolean isOnThisThread() {
    return thread.equals(Thread.currentThread());
  }

  synchronized boolean wasStopped() {
    return stopped;
  }

  private synchronized boolean wasCutShort() {
    return cutShort != null;
  }

  private void timeOut(Route route, Duration limit, Scheduler alarms) {
    cutShort("timed out after " + Durations.format(limit));
    alarms.after(CLEANUP_TIME, () -> complainIfRunning(route));
  }

  /** Returns such as "timed out after 30s and does not stop", if that is so. */
  synchronized Optional<String> stuck() {
    return stuck ? Optional.of(cutShort + " and does not stop") : Optional.empty();
  }

  private void complainIfRunning(Route route) {
    synchronized (this) {
      stuck = !over;
    }
    stuck()
        .ifPresent(
            how -> {
              LOG.error("listener {} {}; its events wait until it does", route.name(), how);
              onStuck.run();
            });
  }

  private synchronized void cutShort(String why) {
    if (!over) {
      cutShort = why;
      thread.interrupt();
    }
  }

  private synchronized String reason(Throwable failure) {
    return cutShort != null
        ? cutShort
        : failure instanceof IOException ? Words.why(failure) : failure.toString();
  }

  /** An interrupt that came too late for this attempt must not hit the next. */
  private synchronized void end() {
    over = true;
    Thread.interrupted();
  }
}
