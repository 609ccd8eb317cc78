package dev.watchpot.schedule;

/** One run of a loop. */
@FunctionalInterface
public interface Step<T> {
  /** Runs once, given the last run's result, and says whether to run again. */
  Next<T> run(T last) throws Exception;

  /** A run's result, and whether the loop goes on. */
  record Next<T>(T value, boolean goesOn) {}

  /** Goes on: the next run is given {@code value}. */
  static <T> Next<T> again(T value) {
    return new Next<>(value, true);
  }

  /** Ends the loop with {@code value} as its result. */
  static <T> Next<T> done(T value) {
    return new Next<>(value, false);
  }
}
