package dev.watchpot.engine;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.lists.LazyList;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes heartbeats tell how the whole daemon is, so that others can judge it from afar. */
final class Heartbeats {
  private static final int MAX_PROBLEMS = 5;
  private static final int LONGEST_PROBLEM = 300;

  /** Many watches beat at the same moment, and one look at all of them will do. */
  private static final long FRESH_NANOS = SECONDS.toNanos(1);

  private record Sample(long nanos, List<String> problems) {}

  private final Timekeeper time;
  private volatile @Nullable Supplier<List<String>> source;
  private volatile @Nullable Sample latest;

  Heartbeats(Timekeeper time) {
    this.time = time;
  }

  void carry(Supplier<List<String>> problems) {
    source = problems;
  }

  /** Returns the events, with the problems in each that announces a next heartbeat. */
  List<Event> completed(List<Event> events, Map<Event.Type, Long> counts) {
    Supplier<List<String>> problems = source;
    boolean starts = counts.containsKey(Event.Type.WATCHING);
    // Both types come first in their batch.
    if (problems == null
        || !(starts || counts.containsKey(Event.Type.HEARTBEAT))
        || events.get(0).heartbeat().isEmpty()) {
      return events;
    }
    Sample sample = latest;
    if (starts || sample == null || time.nanoTime() - sample.nanos() >= FRESH_NANOS) {
      sample = new Sample(time.nanoTime(), bounded(problems.get()));
      latest = sample;
    }
    Event first = events.get(0).toBuilder().problems(sample.problems()).build();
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
        new ArrayList<>(problems.stream().limit(MAX_PROBLEMS).map(Heartbeats::shortened).toList());
    if (problems.size() > MAX_PROBLEMS) {
      first.add("and " + Words.count(problems.size() - MAX_PROBLEMS, "more problem"));
    }
    return first;
  }

  /**
   * It cuts out the middle, since a problem begins with a long path and ends with what is wrong.
   */
  private static String shortened(String text) {
    return text.codePointCount(0, text.length()) <= LONGEST_PROBLEM
        ? text
        : text.substring(0, text.offsetByCodePoints(0, LONGEST_PROBLEM / 2))
            + "..."
            + text.substring(text.offsetByCodePoints(text.length(), -LONGEST_PROBLEM / 2));
  }
}
