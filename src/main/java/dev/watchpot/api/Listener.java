package dev.watchpot.api;

/**
 * Receives events, one at a time and in order, on a thread of its own. If it also implements {@link
 * AutoCloseable}, it is closed when it is no longer needed.
 */
@FunctionalInterface
public interface Listener {
  /**
   * Handles one event. To throw is to fail this attempt; a {@link DeliveryException} also says
   * whether and when to try again. An attempt that outlasts its time limit is interrupted.
   */
  void onEvent(Event event) throws Exception;
}
