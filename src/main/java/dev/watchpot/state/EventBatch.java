package dev.watchpot.state;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.watchpot.api.Event;
import java.util.List;
import java.util.Map;

/** One watch's events with consecutive numbers, of which the first has {@code first}. */
public record EventBatch(long first, List<Event> events, Map<Event.Type, Long> counts) {
  public EventBatch(long first, List<Event> events) {
    this(first, events, events.stream().collect(groupingBy(Event::type, counting())));
  }

  /** Returns how many are selected, without making each again unless some may be skipped. */
  public long count(Selection selection) {
    boolean ofThisWatch = !events.isEmpty() && selection.covers(events.get(0).watch());
    boolean mayBeSkipped =
        selection.leavesOutChanges()
            || (selection.forMessages() && counts.containsKey(Event.Type.WATCHING));
    if (ofThisWatch && mayBeSkipped) {
      return events.stream().filter(selection::takes).count();
    }
    return ofThisWatch
        ? selection.types().stream().mapToLong(type -> counts.getOrDefault(type, 0L)).sum()
        : 0;
  }

  public long last() {
    return first + events.size() - 1;
  }
}
