package dev.watchpot.deliver.kafka;

import dev.watchpot.api.Event;
import dev.watchpot.format.Json;
import dev.watchpot.format.UtcTime;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Tells from each host's last events whether it is silent, has stopped, or has problems. */
public final class FleetStatus {
  private static final int OVERDUE_HEARTBEATS = 3;

  /** Two hosts with one name can be quiet for long, so the warning outlasts its last proof. */
  private static final Duration SHARED_FOR = Duration.ofDays(1);

  private FleetStatus() {}

  /** Returns an object with a field for each host. */
  public static Json read(Topic topic, Consumer<String> warnings, Supplier<Instant> clock)
      throws IOException {
    try (Client.Reader reader = Client.load().reader(topic, Instant.EPOCH)) {
      Instant now = clock.get();
      return of(new HostList(warnings).readAll(reader), warnings, now);
    }
  }

  static Json of(HostList hostList, Consumer<String> warnings, Instant now) {
    String recent = UtcTime.millis(now.minus(SHARED_FOR));
    Map<String, Json> hosts = new TreeMap<>();
    for (Map.Entry<String, List<Event>> one : hostList.listed().entrySet()) {
      String name = one.getKey();
      Optional<String> shared = hostList.sharedAt(name).filter(time -> time.compareTo(recent) > 0);
      shared.ifPresent(time -> warnings.accept(DuplicateHostNames.warning(name, time)));
      hosts.put(name, host(one.getValue(), now).with("name_shared_at", shared));
    }
    return new Json(hosts);
  }

  private static Json host(List<Event> events, Instant now) {
    Instant last = events.stream().map(Event::time).max(Comparator.naturalOrder()).orElseThrow();
    Map<String, Event> beats = new TreeMap<>();
    for (Event event : events) {
      if (event.type() == Event.Type.HEARTBEAT || event.type() == Event.Type.WATCHING) {
        beats.merge(event.watch(), event, (a, b) -> a.time().isAfter(b.time()) ? a : b);
      }
    }
    boolean stopped =
        beats.values().stream()
            .anyMatch(
                beat ->
                    beat.time().equals(last)
                        && beat.heartbeat().equals(Optional.of(Duration.ZERO)));
    // A watch that fell silent while its host went on has left the config.
    Optional<Duration> heartbeat =
        beats.values().stream()
            .filter(beat -> events.stream().noneMatch(event -> ends(event, beat)))
            .flatMap(
                beat ->
                    beat
                        .heartbeat()
                        .filter(every -> !every.isZero() && !isOverdue(beat.time(), every, last))
                        .stream())
            .min(Comparator.naturalOrder());
    boolean silent = !stopped && heartbeat.filter(every -> isOverdue(last, every, now)).isPresent();
    // A report holds while heartbeats renew it. Problems also hold if no event has followed them.
    Optional<List<String>> problems =
        lastReport(events)
            .filter(report -> !stopped)
            .filter(
                report ->
                    heartbeat.isPresent()
                        || (!report.problems().orElse(List.of()).isEmpty()
                            && report.time().equals(last)))
            .flatMap(Event::problems);
    return Json.of(
        "healthy",
        !silent && problems.orElse(List.of()).isEmpty(),
        "problems",
        problems,
        "silent",
        silent,
        "stopped",
        stopped,
        "last_event",
        UtcTime.millis(last),
        "heartbeat_ms",
        heartbeat.map(Duration::toMillis),
        "watches",
        events.stream().map(Event::watch).distinct().sorted().toList());
  }

  /** Returns whether an event is the stop of a heartbeat's watch. An alert would be a warning. */
  private static boolean ends(Event event, Event beat) {
    return event.type() == Event.Type.BORED
        && !event.warning()
        && event.watch().equals(beat.watch())
        && !event.time().isBefore(beat.time());
  }

  /** Returns the event in which the host last told of itself, unless it was started again since. */
  private static Optional<Event> lastReport(List<Event> events) {
    String run = Records.run(events.get(events.size() - 1).id());
    return events.stream()
        .filter(event -> Records.run(event.id()).equals(run))
        .filter(event -> event.problems().isPresent())
        .reduce((earlier, later) -> later);
  }

  private static boolean isOverdue(Instant last, Duration heartbeat, Instant now) {
    return Duration.between(last, now).dividedBy(OVERDUE_HEARTBEATS).compareTo(heartbeat) > 0;
  }
}
