package dev.watchpot.api;

import java.time.Duration;
import java.util.ServiceLoader;

/** A kind of listener that a config can name. Plugins offer one through {@link ServiceLoader}. */
public interface ListenerType {
  /** Returns the word that selects this kind as a listener's {@code type}. */
  String name();

  /**
   * Reads this kind's own keys and makes a listener. It is also called just to check a config, so
   * it must start and write nothing. The result is thrown away if the config has mistakes.
   */
  Listener create(Options options);

  /** Returns the default for {@code timeout}. */
  default Duration timeout() {
    return Duration.ofSeconds(30);
  }

  /** Returns the default for {@code give-up-after}. */
  default Duration giveUpAfter() {
    return Duration.ofHours(24);
  }
}
