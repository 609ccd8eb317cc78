package dev.watchpot.deliver.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.api.Event;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.base.text.Words;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The hosts of a topic, each with its last event of each kind. */
final class HostList {
  private static final int MAX_KEPT = 2_000_000;

  /** A record, and how many were read before it. */
  private record Kept(Client.Message message, long order) {}

  /** An event, and the record that it came in. */
  private record Heard(Event event, Kept kept) {
    /** Partitions that were added later can split a host's records. Then only the time tells. */
    boolean isAfter(Heard other) {
      return kept.message().partition() == other.kept.message().partition()
          ? kept.order() > other.kept.order()
          : event.time().isAfter(other.event.time());
    }
  }

  private final Records records;
  private final DuplicateHostNames duplicates = new DuplicateHostNames();

  /** A host's records are in order, so only the last of each kind is worth parsing. */
  private final Map<String, Kept> last = new HashMap<>();

  private final Map<String, Heard> forgotten = new HashMap<>();
  private long order;

  HostList(Consumer<String> warnings) {
    records = new Records(warnings);
  }

  /** Reads to the end that the topic had when the reader was opened. */
  HostList readAll(Client.Reader reader) throws IOException {
    for (Set<Integer> left = reader.unfinished(); !left.isEmpty(); left = reader.unfinished()) {
      reader.poll(left).forEach(this::add);
      if (last.size() > MAX_KEPT) {
        throw new IOException(
            "the topic names over "
                + MAX_KEPT
                + " watches; use a search tool for a fleet of that size");
      }
    }
    return this;
  }

  static HostList of(Topic topic, Consumer<String> warnings) throws IOException {
    try (Client.Reader reader = Client.load().reader(topic, Instant.EPOCH)) {
      return new HostList(warnings).readAll(reader);
    }
  }

  void add(Client.Message message) {
    var kept = new Kept(message, order++);
    if (message.forgets()) {
      records
          .event(message.value())
          .ifPresent(
              event -> {
                forgotten.put(event.host(), new Heard(event, kept));
                duplicates.forget(event.host());
              });
      return;
    }
    String head = Records.head(message.value());
    String host = new String(message.key(), UTF_8);
    String watch = Records.peek(head, "\"watch\":\"");
    String type = Records.peek(head, "\"event\":\"");
    if (watch.isEmpty() || type.isEmpty() || host.isEmpty()) {
      records
          .event(message.value())
          .ifPresent(
              event -> last.put(event.host() + "\n" + event.watch() + "\n" + event.type(), kept));
    } else {
      boolean beat = type.equals("heartbeat") || type.equals("watching");
      last.put(host + "\n" + watch + (beat ? "\nbeat" : ""), kept);
      duplicates.add(host, Records.id(message.value(), head), Records.time(head));
    }
  }

  /** Returns the events by host and in the topic's order, without those that were forgotten. */
  Map<String, List<Event>> listed() {
    Map<String, List<Event>> hosts = new TreeMap<>();
    for (Heard one : heard()) {
      Heard mark = forgotten.get(one.event().host());
      if (mark == null || one.isAfter(mark)) {
        hosts.computeIfAbsent(one.event().host(), unused -> new ArrayList<>()).add(one.event());
      }
    }
    return hosts;
  }

  /** Returns the events of all hosts, forgotten or not. */
  List<Event> all() {
    return heard().stream().map(Heard::event).toList();
  }

  /** Returns the record of the host's latest event. */
  Optional<Client.Message> latest(String host) {
    return heard().stream()
        .filter(one -> one.event().host().equals(host))
        .max(Comparator.comparing(one -> one.event().time()))
        .map(one -> one.kept().message());
  }

  Optional<String> sharedAt(String host) {
    return duplicates.sharedAt(host);
  }

  /** Returns the error for a name of a host or a watch that is not in the topic. */
  static UsageException unknown(String kind, String name, Set<String> known) {
    return new UsageException(
        "the topic knows no " + kind + " '" + name + "'" + Words.hint(name, known));
  }

  private List<Heard> heard() {
    return last.values().stream()
        .sorted(Comparator.comparingLong(Kept::order))
        .flatMap(
            kept ->
                records.event(kept.message().value()).map(event -> new Heard(event, kept)).stream())
        .toList();
  }
}
