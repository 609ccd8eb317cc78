package dev.watchpot.deliver.delivery;

import dev.watchpot.api.Event;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.ListenerProgress;
import dev.watchpot.state.Selection;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * The events that one listener is still to get, oldest first, without those that are set aside.
 * Thread-safe.
 */
sealed interface Backlog permits MemoryBacklog, JournalBacklog {
  /** Some events that have dropped out undelivered, and why. */
  record Loss(long events, String reason) {
    static Loss ofSavedEvents(long events) {
      return new Loss(events, "the saved state has lost them, or they are damaged there");
    }
  }

  /** Adds those of the events that are selected, and returns how many they are. */
  long offer(EventBatch batch);

  /** Changes what is selected from now on. */
  void select(Selection selection);

  /** Returns up to {@code limit} of the oldest events, valid until the next call or removal. */
  List<Event> peek(int limit);

  /**
   * Removes the oldest events, and returns the number of the last of them. A restart undoes that
   * until {@link #save} is called.
   */
  long remove(int count);

  long size();

  /** Returns what has dropped out since the last call. */
  Loss takeLoss();

  /** Returns how the deliveries stood when the last run ended. */
  default ListenerProgress saved() {
    return ListenerProgress.NONE;
  }

  /** Returns an event that the last run has set aside, if it is still there. */
  default Optional<Event> load(long seq) throws IOException {
    return Optional.empty();
  }

  default void save(ListenerProgress progress) {}

  /** Returns whether what is left at the end waits for the next start. */
  boolean survives();
}
