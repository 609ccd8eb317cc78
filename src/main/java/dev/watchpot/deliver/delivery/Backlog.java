package dev.watchpot.deliver.delivery;

import dev.watchpot.api.Event;
import dev.watchpot.state.Cursor;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.Selection;
import java.util.List;

/** The events that one listener is still to get, oldest first. Thread-safe. */
sealed interface Backlog permits MemoryBacklog, JournalBacklog {
  /** Adds those of the events that are selected, and returns how many they are. */
  long offer(EventBatch batch);

  /** Changes what is selected from now on. */
  void select(Selection selection);

  /** Returns up to {@code limit} of the oldest events, valid until the next call or removal. */
  List<Event> peek(int limit);

  /** Removes the oldest events. */
  void remove(int count);

  /** Returns what had been tried before this start. */
  default Cursor.Attempts attempts() {
    return Cursor.Attempts.NONE;
  }

  /** Keeps what has been tried for the next start. */
  default void note(Cursor.Attempts attempts) {}

  default void note(Cursor.Delivery delivery) {}

  /** Returns how the deliveries of a listener that waits stood at the last note. */
  default Cursor.Delivery delivery() {
    return Cursor.Delivery.NONE;
  }

  long size();

  /** Returns how many events it has dropped for lack of room. */
  default long dropped() {
    return 0;
  }

  /** Returns whether what is left at the end waits for the next start. */
  boolean survives();
}
