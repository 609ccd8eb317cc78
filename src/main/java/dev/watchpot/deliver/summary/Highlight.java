package dev.watchpot.deliver.summary;

import dev.watchpot.api.Event;
import org.jspecify.annotations.Nullable;

/** Something that gets a line of its own, with all its events. */
sealed interface Highlight permits Alarm, NamedChange {
  void add(Event event, @Nullable Reason reason);

  /** Returns its reason by all its events so far. */
  Reason reason();

  Line line(Sources sources);

  default DiffExcerpt diff() {
    return new DiffExcerpt();
  }
}
