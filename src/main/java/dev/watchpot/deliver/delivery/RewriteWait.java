package dev.watchpot.deliver.delivery;

import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Event;
import dev.watchpot.base.lists.LazyList;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes events wait while their files are being written again, up to the listener's timeout. */
final class RewriteWait {
  private static final Logger LOG = LoggerFactory.getLogger(RewriteWait.class);

  /** How soon to look again. */
  static final Duration PAUSE = Duration.ofMillis(500);

  private final Timekeeper time;

  /** When the wait of each due event began, by its id, on the monotonic clock. */
  private final Map<String, Long> since = new HashMap<>();

  /** The due events for which the error has been logged. */
  private final Set<String> givenUp = new HashSet<>();

  private final LongConsumer onGivenUp;

  RewriteWait(LongConsumer onGivenUp, Timekeeper time) {
    this.onGivenUp = onGivenUp;
    this.time = time;
  }

  /** Returns the events to deliver now, or nothing if they have to wait. */
  Optional<List<Event>> await(Route route, List<Event> due) {
    if (route.filter().awaited().isEmpty()) {
      return Optional.of(due);
    }
    Set<String> ids =
        due.stream()
            .map(Event::id)
            .filter(id -> since.containsKey(id) || givenUp.contains(id))
            .collect(toSet());
    since.keySet().retainAll(ids);
    givenUp.retainAll(ids);
    List<Event> written =
        due.stream()
            .filter(
                event ->
                    !givenUp.contains(event.id())
                        && route.filter().isBeingWritten(event, time.now()))
            .toList();
    long now = time.nanoTime();
    written.forEach(event -> since.putIfAbsent(event.id(), now));
    if (written.stream()
        .anyMatch(
            event ->
                now - since.getOrDefault(event.id(), now) < Durations.nanos(route.timeout()))) {
      return Optional.empty();
    } else if (!written.isEmpty()) {
      written.forEach(event -> givenUp.add(event.id()));
      onGivenUp.accept(written.size());
      LOG.error(
          "listener {} gave up on {} whose file is still being written after {}, the first for {} (id {}); to wait longer, raise its timeout",
          route.name(),
          Words.count(written.size(), "event"),
          Durations.format(route.timeout()),
          Names.of(written.get(0).path()),
          written.get(0).id());
    }
    int[] whole =
        IntStream.range(0, due.size()).filter(i -> !givenUp.contains(due.get(i).id())).toArray();
    return Optional.of(new LazyList<>(whole.length, i -> due.get(whole[i])));
  }
}
