package dev.watchpot.deliver.listener;

import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.api.ListenerType;
import dev.watchpot.api.Options;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** A kind of listener that comes with Watchpot, and can set more defaults than a plugin. */
public interface BuiltInType extends ListenerType {
  /** What a listener is for, which decides the defaults of the keys that all listeners have. */
  enum Role {
    /** It acts on each change. Plugins do too. */
    ACTION(Event.Type.changes()),
    /**
     * It sends people a summary of all that waits, with the alarms. It waits for quiet unless it is
     * told otherwise.
     */
    MESSAGE(EnumSet.complementOf(EnumSet.of(Event.Type.HEARTBEAT))),
    /** It copies all events to another system, in batches and strictly in their order. */
    STREAM(EnumSet.allOf(Event.Type.class));

    @SuppressWarnings("ImmutableEnumChecker") // It is an immutable copy.
    private final Set<Event.Type> events;

    Role(Set<Event.Type> events) {
      this.events = Set.copyOf(events);
    }

    /** Returns the default for {@code events}. */
    public Set<Event.Type> events() {
      return events;
    }
  }

  default Role role(Options options) {
    return Role.ACTION;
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
