package dev.watchpot.delivery;

import dev.watchpot.api.Event;
import dev.watchpot.state.Batch;
import dev.watchpot.state.Selection;
import java.util.List;

/** The events that one listener is still to get, oldest first. Thread-safe. */
sealed interface Backlog permits MemoryBacklog, JournalBacklog {
  /** Adds those of the events that are selected. */
  void offer(Batch batch);

  /** Changes what is selected. */
  void select(Selection selection);

  /** Returns up to {@code limit} of the oldest events, valid until the next call or removal. */
  List<Event> peek(int limit);

  /** Removes the first {@code count} of the events last peeked at. */
  void remove(int count);

  long size();

  /** Returns whether what is left at the end waits for the next start. */
  boolean survives();
}
