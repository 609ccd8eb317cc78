package dev.watchpot.watch.monitor;

import dev.watchpot.api.Event;
import dev.watchpot.watch.pending.Checkpoint;
import java.util.List;
import java.util.Map;

/** Where a monitor's findings go. */
public interface EventSink {
  /**
   * Takes events that still lack id and host, their counts, and the checkpoint that they lead to.
   */
  void publish(List<Event> events, Map<Event.Type, Long> counts, Checkpoint checkpoint);

  /** Takes a heartbeat. It needs no checkpoint, and so may come in the middle of a sweep. */
  void publishHeartbeat(Event heartbeat);

  /** Hears how the watch stands after each sweep, before the events of that sweep. */
  default void report(Monitor.Status status) {}

  /** Returns false while sweeps should wait, since their events could not be held. */
  boolean hasRoom();
}
