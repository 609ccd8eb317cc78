package dev.watchpot.deliver.summary;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Counts events by a name, such as a label or a package. Too many names are only counted. */
final class Counts {
  private final int maxNames;
  private final Map<String, Long> byName = new HashMap<>();
  private long events;
  private boolean hasMoreNames;

  Counts(int maxNames) {
    this.maxNames = maxNames;
  }

  void add(Optional<String> name) {
    events++;
    name.map(Sources::bounded)
        .ifPresent(
            key -> {
              if (byName.size() < maxNames || byName.containsKey(key)) {
                byName.merge(key, 1L, Long::sum);
              } else {
                hasMoreNames = true;
              }
            });
  }

  long events() {
    return events;
  }

  int names() {
    return byName.size();
  }

  /** Returns whether there were more names than it holds. */
  boolean hasMoreNames() {
    return hasMoreNames;
  }

  List<Map.Entry<String, Long>> largest(int count) {
    return byName.entrySet().stream()
        .sorted(
            Map.Entry.<String, Long>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .limit(count)
        .toList();
  }
}
