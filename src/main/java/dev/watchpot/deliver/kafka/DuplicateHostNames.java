package dev.watchpot.deliver.kafka;

import dev.watchpot.base.path.Names;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Finds the names that two daemons use at once. After a restart, the old run makes no new events.
 * So a run that goes on after another has begun belongs to a second daemon.
 */
final class DuplicateHostNames {
  private static final int MAX_RUNS = 8;

  /** The runs under one name. Times are JSON's texts, which sort. */
  private static final class Name {
    /** The latest time of each. */
    final Map<String, String> runs = new LinkedHashMap<>(4, 0.75f, true);

    String lastRun = "";
    String lastTime = "";
    String sharedAt = "";
  }

  private final Map<String, Name> names = new HashMap<>();

  /** Takes the records in the topic's order. */
  void add(String host, String id, String time) {
    Name name = names.computeIfAbsent(host, unused -> new Name());
    String run = Records.run(id);
    String latest = name.runs.get(run);
    if (run.isEmpty() || (latest != null && time.compareTo(latest) <= 0)) {
      // A record that was sent again proves nothing.
      return;
    }
    // The backlog of an earlier run may follow the last event of a later one, but it is older.
    if (latest != null && !run.equals(name.lastRun) && time.compareTo(name.lastTime) >= 0) {
      name.sharedAt = time;
    }
    name.runs.put(run, time);
    name.lastRun = run;
    name.lastTime = time;
    if (name.runs.size() > MAX_RUNS) {
      name.runs.remove(name.runs.keySet().iterator().next());
    }
  }

  void forget(String host) {
    names.remove(host);
  }

  /** Returns the last time at which two daemons were seen to use the name. */
  Optional<String> sharedAt(String host) {
    return Optional.ofNullable(names.get(host))
        .map(name -> name.sharedAt)
        .filter(time -> !time.isEmpty());
  }

  /** Returns a warning for each name that was shared. */
  List<String> warnings() {
    return names.keySet().stream()
        .sorted()
        .flatMap(host -> sharedAt(host).map(time -> warning(host, time)).stream())
        .toList();
  }

  static String warning(String host, String time) {
    return "warning: two hosts or daemons send under the same name "
        + Names.printable(host + ", last at " + time)
        + ", so their events are mixed; give each its own name with the key 'host'";
  }
}
