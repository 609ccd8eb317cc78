package dev.watchpot.engine;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.lists.LazyList;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Makes heartbeats tell how the whole daemon is, so that others can judge it from afar. */
final class Heartbeats {
  private static final int MAX_PROBLEMS = 5;
  private static final int LONGEST_PROBLEM = 300;

  private final Timekeeper time;
  private final Health health;

  Heartbeats(Health health, Timekeeper time) {
    this.health = health;
    this.time = time;
  }

  /** Returns the events, with the problems in each that announces a next heartbeat. */
  List<Event> completed(List<Event> events, Map<Event.Type, Long> counts) {

    boolean starts = counts.containsKey(Event.Type.WATCHING);
    // Both types come first in their batch.
    if (!(starts || counts.containsKey(Event.Type.HEARTBEAT))
        || events.get(0).heartbeat().isEmpty()) {
      return events;
    }

    Event first =
        events.get(0).toBuilder()
            .problems(bounded(health.problems().stream().map(Trouble::text).toList()))
            .build();
    return new LazyList<>(events.size(), i -> i == 0 ? first : events.get(i));
  }

  /**
   * Returns a watch's last heartbeat for a listener. If the listener has not had all events, the
   * heartbeat says so and announces a next one. That never comes, so every reader sees the host as
   * silent.
   */
  Event last(Watch watch, long backlog) {
    Event.Builder event =
        Event.builder(Event.Type.HEARTBEAT, watch.name(), watch.paths().get(0)).time(time.now());
    if (backlog == 0) {
      return event.heartbeat(Duration.ZERO).detail("stopped on purpose").build();
    }
    String problem = "stopped with " + Words.count(backlog, "event") + " not sent";
    event.detail(problem).problems(List.of(problem)).warning(true);
    return (watch.heartbeat().equals(Watch.NEVER) ? event : event.heartbeat(watch.heartbeat()))
        .build();
  }

  private static List<String> bounded(List<String> problems) {
    List<String> first =
        new ArrayList<>(
            problems.stream()
                .limit(MAX_PROBLEMS)
                .map(text -> Words.cutMiddle(text, LONGEST_PROBLEM))
                .toList());
    if (problems.size() > MAX_PROBLEMS) {
      first.add("and " + Words.count(problems.size() - MAX_PROBLEMS, "more problem"));
    }
    return first;
  }
}
