package dev.watchpot.schedule;

/** How a loop spaces its runs. */
public enum Pace {
  /**
   * A run's own time is deducted from the sleep. After an overrun the next run starts at once, and
   * missed ones are not made up.
   */
  FIXED_RATE,
  /** The whole interval is slept after each run. */
  FIXED_DELAY
}
