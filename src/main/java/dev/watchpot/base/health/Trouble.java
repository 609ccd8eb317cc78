package dev.watchpot.base.health;

import java.time.Duration;
import java.time.Instant;

/**
 * Something that an administrator should know, and what to do about it.
 *
 * @param isProblem false for a note, which may be as intended and leaves the status green
 * @param until when it ends by itself
 */
public record Trouble(boolean isProblem, String text, String remedy, Instant until) {
  public static Trouble problem(String text, String remedy) {
    return new Trouble(true, text, remedy, Instant.MAX);
  }

  public static Trouble note(String text, String remedy) {
    return new Trouble(false, text, remedy, Instant.MAX);
  }

  /** Returns it for something that is over, and so only has to be seen once. */
  public Trouble forADayFrom(Instant start) {
    return new Trouble(isProblem, text, remedy, start.plus(Duration.ofDays(1)));
  }
}
