package dev.watchpot.watch.packages;

/** Hears when the package manager runs. */
public interface RunObserver {
  /** It must return at once. */
  void began();

  /**
   * Returns once every watch has reported what has changed so far, or has had time enough for that.
   */
  void awaitReports() throws InterruptedException;

  /** It must return at once. */
  void ended();
}
