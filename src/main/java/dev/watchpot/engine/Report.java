package dev.watchpot.engine;

import dev.watchpot.api.Event;
import dev.watchpot.monitor.Monitor;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** How an engine stands at one moment. */
public record Report(List<OfWatch> watches, List<OfListener> listeners) {
  /** One watch; {@code silence} is how long it has been at work without a sign of life. */
  public record OfWatch(
      String name,
      Monitor.Status status,
      Duration silence,
      Map<Event.Type, Long> events,
      boolean ended) {}

  /** One listener. */
  public record OfListener(String name, long backlog, long failures) {}
}
