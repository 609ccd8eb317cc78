package dev.watchpot.state;

import dev.watchpot.api.Event;
import java.util.List;

/** Events with consecutive numbers, of which the first has {@code first}. */
public record Batch(long first, List<Event> events) {
  public long last() {
    return first + events.size() - 1;
  }
}
