package dev.watchpot.api;

import java.util.List;

/** A listener that can take all waiting events at once, as {@code per: batch} asks. */
public interface BatchListener extends Listener {
  /**
   * Handles one or more events, which succeed or fail together. A long list is read from disk as it
   * is walked, and is valid only during this call.
   */
  void onBatch(List<Event> events) throws Exception;

  /** Returns the most events that one batch may hold. */
  default int batchLimit() {
    return Integer.MAX_VALUE;
  }

  @Override
  default void onEvent(Event event) throws Exception {
    onBatch(List.of(event));
  }
}
