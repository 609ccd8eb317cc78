package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;

import java.time.Duration;

/**
 * How long a listener's events wait, so that it gets many at once.
 *
 * @param settle until none has come for this long
 * @param settleMax but no longer than this
 * @param atMostEvery the least time between two deliveries
 * @param forPackageManager whether they also wait for the end of its run, up to {@code settleMax}
 * @param notableEndsSettle whether a notable change ends the wait for quiet. A command must not
 *     start in the middle of a deploy.
 */
public record Waits(
    Duration settle,
    Duration settleMax,
    Duration atMostEvery,
    boolean forPackageManager,
    boolean notableEndsSettle) {
  public static final Waits NONE = new Waits(Duration.ZERO, ofMinutes(10), Duration.ZERO);

  /** The defaults of a listener that sends messages to people. */
  public static final Waits MESSAGES = new Waits(ofSeconds(10), NONE.settleMax(), ofMinutes(1));

  public Waits(Duration settle, Duration settleMax, Duration atMostEvery) {
    this(settle, settleMax, atMostEvery, false, true);
  }

  public boolean areNone() {
    return !forPackageManager && settle.isZero() && atMostEvery.isZero();
  }
}
