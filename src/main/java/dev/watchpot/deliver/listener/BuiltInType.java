package dev.watchpot.deliver.listener;

import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.api.ListenerType;
import dev.watchpot.api.Options;
import java.util.List;
import java.util.Set;

/** A kind of listener that comes with Watchpot, and has more say than a plugin's. */
public interface BuiltInType extends ListenerType {
  /** Returns the default for {@code events}. */
  default Set<Event.Type> events() {
    return Event.Type.changes();
  }

  /** Returns whether the default for {@code per} is {@code batch}. */
  default boolean prefersBatches() {
    return false;
  }

  /**
   * Returns whether, with these keys, it sends people a summary of all that waits. Such a listener
   * waits for quiet unless told otherwise, and takes alarms too.
   */
  default boolean sendsMessages(Options options) {
    return false;
  }

  /** Returns whether a plugin may replace it, as one could have the name before it was built in. */
  default boolean yieldsToPlugin() {
    return false;
  }

  Listener create(Options options, Surroundings surroundings);

  @Override
  default Listener create(Options options) {
    return create(options, new Surroundings(List.of(), ""));
  }
}
