package dev.watchpot.watch.hints;

import static java.util.concurrent.TimeUnit.MINUTES;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Watch;
import dev.watchpot.schedule.Timekeeper;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells that inotify is lacking. That hits all watches at once, so only the first few warn. */
final class InotifyWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(InotifyWarnings.class);
  private static final int MAX_A_MINUTE = 5;

  private final Timekeeper time;

  @GuardedBy("this")
  private long since;

  @GuardedBy("this")
  private int count;

  InotifyWarnings(Timekeeper time) {
    this.time = time;
  }

  synchronized void add(Watch watch, String problem) {
    if (count == 0 || time.nanoTime() - since > MINUTES.toNanos(1)) {
      since = time.nanoTime();
      count = 0;
    }
    if (++count <= MAX_A_MINUTE) {
      LOG.warn("[{}] {}", watch.name(), problem);
      return;
    }
    if (count == MAX_A_MINUTE + 1) {
      LOG.warn("more watches lack inotify; the log level debug names them");
    }
    LOG.debug("[{}] {}", watch.name(), problem);
  }
}
