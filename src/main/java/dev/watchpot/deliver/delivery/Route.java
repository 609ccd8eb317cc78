package dev.watchpot.deliver.delivery;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.api.Watch;
import dev.watchpot.state.Selection;
import java.time.Duration;
import java.util.List;

/**
 * A listener, what it is to receive, and on what terms.
 *
 * @param keepsOrder whether no event may ever pass another
 */
public record Route(
    String name,
    Listener listener,
    Selection selection,
    boolean perBatch,
    Duration timeout,
    Duration giveUpAfter,
    Filter filter,
    Waits waits,
    boolean keepsOrder) {
  private static final int EVENTS_READ_A_SECOND = 10_000;

  public Route(
      String name,
      Listener listener,
      Selection selection,
      boolean perBatch,
      Duration timeout,
      Duration giveUpAfter) {
    this(name, listener, selection, perBatch, timeout, giveUpAfter, Filter.NONE, Waits.NONE, false);
  }

  /** Returns the most events that one attempt takes. */
  int limit() {
    return perBatch && listener instanceof BatchListener batched
        ? Math.max(1, batched.batchLimit())
        : 1;
  }

  /** Merely to read a huge batch from the disk can take longer than the usual timeout. */
  Duration timeoutFor(long events) {
    return timeout.equals(Watch.NEVER)
        ? timeout
        : timeout.plusSeconds(Math.min(events, limit()) / EVENTS_READ_A_SECOND);
  }

  /**
   * Returns whether a later event may pass one that fails. A message that takes all that has waited
   * cannot be split for that.
   */
  boolean maySetAside() {
    return !keepsOrder
        && !giveUpAfter.equals(Watch.NEVER)
        && (waits.areNone() || limit() < Integer.MAX_VALUE);
  }

  /** No message is sent if it could only count changes that the listener has left out. */
  boolean isWorthACall(List<Event> events) {
    return selection.forMessages()
        ? events.stream().anyMatch(selection::isAskedFor)
        : !events.isEmpty();
  }

  void deliver(List<Event> events) throws Exception {
    if (perBatch && listener instanceof BatchListener batched) {
      batched.onBatch(events);
    } else {
      listener.onEvent(events.get(0));
    }
  }
}
