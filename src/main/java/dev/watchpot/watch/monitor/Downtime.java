package dev.watchpot.watch.monitor;

import java.time.Instant;

/**
 * How a watch's last run ended.
 *
 * @param since the last time at which the watch is known to have run
 */
public record Downtime(Instant since, Ending ending) {
  /** Only after a stop in good order is {@link #since} exact. */
  public enum Ending {
    STOPPED,
    CRASHED,
    /** An older release ran last, and did not save how it ended. */
    UNKNOWN
  }

  public boolean crashed() {
    return ending == Ending.CRASHED;
  }
}
