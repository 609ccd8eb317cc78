package dev.watchpot.api;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A listener's failure, with advice on trying again. */
public final class DeliveryException extends Exception {
  private final @Nullable Duration pause;

  private DeliveryException(String message, @Nullable Duration pause) {
    super(message);
    this.pause = pause;
  }

  /** Returns a failure that no further attempt can cure. */
  public static DeliveryException permanent(String message) {
    return new DeliveryException(message, null);
  }

  /** Returns a failure that is worth another attempt, though not before {@code pause} is over. */
  public static DeliveryException retryAfter(String message, Duration pause) {
    return new DeliveryException(message, pause);
  }

  /** Returns the least time until the next attempt, or nothing if there is to be none. */
  public Optional<Duration> pause() {
    return Optional.ofNullable(pause);
  }
}
