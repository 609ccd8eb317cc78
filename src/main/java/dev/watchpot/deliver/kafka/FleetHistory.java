package dev.watchpot.deliver.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Event;
import dev.watchpot.format.EventJson;
import dev.watchpot.format.UtcTime;
import dev.watchpot.state.HistoryQuery;
import java.io.IOException;
import java.time.Instant;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * All hosts' events, each once, in time order. The partitions are read side by side into a buffer
 * that sorts them. Only an event that came later than that buffer reaches is printed late.
 */
public final class FleetHistory {
  private static final long BUFFER_BYTES = 16 << 20;
  private static final int MAX_REMEMBERED = 100_000;
  private static final int IDS_A_BLOCK = 1_024;

  /** Receives the events. */
  public interface Printer {
    void print(byte[] json) throws IOException;

    void flush() throws IOException;
  }

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Waiting(Instant time, long order, byte[] json) {}

  private final HistoryQuery query;
  private final Set<String> hosts;
  private final Printer printer;
  private final Records records;
  private final Consumer<String> warnings;
  private final DuplicateHostNames duplicates = new DuplicateHostNames();
  private final Set<String> unheardHosts;
  private final Set<String> unheardWatches;
  private final String until;
  private final PriorityQueue<Waiting> buffer =
      new PriorityQueue<>(comparing(Waiting::time).thenComparingLong(Waiting::order));

  /** An id ends in a running number, so the ids that were seen take a bit each. */
  private final Map<String, BitSet> seen = new LinkedHashMap<>(16, 0.75f, true);

  private long bytes;
  private long order;

  /** No host named means every host. */
  public FleetHistory(
      HistoryQuery query, Set<String> hosts, Printer printer, Consumer<String> warnings) {
    this.query = query;
    this.hosts = hosts;
    this.printer = printer;
    this.warnings = warnings;
    unheardHosts = new TreeSet<>(hosts);
    unheardWatches = new TreeSet<>(query.selection().watches());
    records = new Records(warnings);
    until = query.until().equals(HistoryQuery.END) ? "~" : UtcTime.millis(query.until());
  }

  /** Prints what the topic holds, and then what comes for as long as {@code follow} says. */
  public void read(Topic topic, BooleanSupplier follow) throws IOException {
    try (Client.Reader reader = Client.load().reader(topic, query.since())) {
      Map<Integer, Long> reached = new HashMap<>();
      for (Set<Integer> left = reader.unfinished(); !left.isEmpty(); left = reader.unfinished()) {
        int behind =
            Collections.min(left, comparingLong(partition -> reached.getOrDefault(partition, 0L)));
        for (Client.Message message : reader.poll(Set.of(behind))) {
          reached.merge(behind, message.time(), Math::max);
          add(message);
        }
        printDownTo(BUFFER_BYTES);
      }
      refuseUnknownNames(topic);
      duplicates.warnings().forEach(warnings);
      printDownTo(0);
      while (follow.getAsBoolean()) {
        printer.flush();
        reader.poll(Set.of()).forEach(this::add);
        printDownTo(0);
      }
    }
  }

  private void add(Client.Message message) {
    String time = Records.time(Records.head(message.value()));
    if (message.forgets() || time.compareTo(until) > 0) {
      return;
    }
    Event event = records.event(message.value()).orElse(null);
    if (event == null) {
      return;
    }
    unheardHosts.remove(event.host());
    unheardWatches.remove(event.watch());
    if (!hosts.isEmpty() && !hosts.contains(event.host())) {
      return;
    }
    duplicates.add(event.host(), event.id(), time);
    if (query.takes(event) && isNew(event)) {
      // Written anew, since a stranger's record could hold line ends or steer a terminal.
      byte[] json = EventJson.of(event).getBytes(UTF_8);
      buffer.add(new Waiting(event.time(), order++, json));
      bytes += json.length;
    }
  }

  /**
   * A name may just have been quiet in the time that was asked for, so all of the topic decides.
   */
  private void refuseUnknownNames(Topic topic) throws IOException {
    if (!unheardHosts.isEmpty() || !unheardWatches.isEmpty()) {
      List<Event> all = HostList.of(topic, warning -> {}).all();
      refuseUnknown("host", unheardHosts, all.stream().map(Event::host).collect(toSet()));
      refuseUnknown("watch", unheardWatches, all.stream().map(Event::watch).collect(toSet()));
    }
  }

  private static void refuseUnknown(String kind, Set<String> names, Set<String> known) {
    for (String name : names) {
      if (!known.contains(name)) {
        throw HostList.unknown(kind, name, known);
      }
    }
  }

  private boolean isNew(Event event) {
    String id = event.id();
    int dash = id.lastIndexOf('-');
    String digits = id.substring(dash + 1);
    boolean numbered =
        !digits.isEmpty()
            && digits.length() < 18
            && digits.chars().allMatch(c -> c >= '0' && c <= '9');
    long number = numbered ? Long.parseLong(digits) : 0;
    BitSet block =
        seen.computeIfAbsent(
            event.host() + " " + (numbered ? id.substring(0, dash + 1) + number / IDS_A_BLOCK : id),
            unused -> new BitSet());
    if (seen.size() > MAX_REMEMBERED) {
      seen.remove(seen.keySet().iterator().next());
    }
    boolean known = block.get((int) (number % IDS_A_BLOCK));
    block.set((int) (number % IDS_A_BLOCK));
    return !known;
  }

  private void printDownTo(long limit) throws IOException {
    while (bytes > limit) {
      byte[] json = buffer.remove().json();
      bytes -= json.length;
      printer.print(json);
    }
  }
}
