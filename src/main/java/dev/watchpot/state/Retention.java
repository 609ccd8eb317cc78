package dev.watchpot.state;

import static java.time.Duration.ofDays;

import java.time.Duration;

/** How much history is kept. */
public record Retention(Duration age, long bytes) {
  public static final Retention DEFAULT = new Retention(ofDays(30), 1L << 30);
}
