package dev.watchpot.deliver.delivery;

import java.time.Instant;

/** Until when a listener's events wait on purpose, and the key that says so. */
public record Pause(Instant until, Key key) {
  /** One of the {@link Waits}. */
  public enum Key {
    SETTLE,
    SETTLE_MAX,
    AT_MOST_EVERY,
    PACKAGE_MANAGER
  }
}
