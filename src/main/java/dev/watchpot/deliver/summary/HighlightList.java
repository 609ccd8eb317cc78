package dev.watchpot.deliver.summary;

import static java.util.stream.Collectors.joining;

import dev.watchpot.base.text.Words;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Some highlights, and how they share the lines that a page has for them.
 *
 * @param counted the further events, which have no highlight
 */
record HighlightList(
    Map<Reason, List<Highlight>> byReason, Map<Reason, Long> counted, Sources sources) {
  private static final int DIFF_LINES = 5;
  private static final int MAX_TOPICS = 4;

  boolean isEmpty() {
    return byReason.isEmpty() && counted.isEmpty();
  }

  /** Returns the room in which each reason gets a line. */
  int least() {
    return Math.min(paths(), byReason.size() + 1);
  }

  /** Returns the room that it takes to name every path. */
  int paths() {
    return byReason.values().stream().mapToInt(List::size).sum() + (counted.isEmpty() ? 0 : 1);
  }

  /** Returns the room that it takes to show their diffs too. */
  int wanted() {
    return paths() + all().mapToInt(one -> one.diff().wanted(DIFF_LINES)).sum();
  }

  /**
   * The reasons take turns at the room for paths, and then the paths take turns at what is left for
   * diffs.
   */
  List<Line> lines(int room) {
    List<Share> shares = byReason.values().stream().map(some -> new Share(some.size())).toList();
    Share.divide(room >= paths() ? room : room - 1, shares);
    List<Highlight> named = new ArrayList<>();
    Map<Reason, Long> rest = new EnumMap<>(Reason.class);
    rest.putAll(counted);
    int turn = 0;
    for (Map.Entry<Reason, List<Highlight>> some : byReason.entrySet()) {
      int share = shares.get(turn++).lines();
      named.addAll(some.getValue().subList(0, share));
      some.getValue().stream()
          .skip(share)
          .forEach(one -> rest.merge(some.getKey(), one.line(sources).events(), Long::sum));
    }
    List<Share> diffs =
        named.stream().map(one -> new Share(one.diff().wanted(DIFF_LINES))).toList();
    Share.divide(room - paths(), diffs);
    List<Line> lines = new ArrayList<>();
    for (int i = 0; i < named.size(); i++) {
      lines.add(named.get(i).line(sources));
      lines.addAll(named.get(i).diff().lines(DIFF_LINES, diffs.get(i).lines()));
    }
    long more = rest.values().stream().mapToLong(Long::longValue).sum();
    if (more > 0) {
      String kinds =
          rest.entrySet().stream()
              .map(one -> one.getKey().count(one.getValue()))
              .collect(joining(", "));
      lines.add(new Line("  " + Line.number(more) + " more", "", " (" + kinds + ")", more));
    }
    return lines;
  }

  /** Returns such as "accounts, sudo and 1 altered file". */
  String topics() {
    List<String> topics =
        Stream.concat(byReason.keySet().stream(), counted.keySet().stream())
            .distinct()
            .sorted()
            .map(this::topic)
            .toList();
    return Words.list(topics, MAX_TOPICS);
  }

  private String topic(Reason reason) {
    List<Highlight> some = byReason.getOrDefault(reason, List.of());
    if (reason.isSensitive()) {
      return reason == Reason.CUSTOM ? "your sensitive files" : Words.of(reason);
    } else if (reason == Reason.BORED && some.size() == 1 && some.get(0) instanceof Alarm alarm) {
      return "no change in " + Sources.bounded(alarm.watch());
    }
    return reason == Reason.CRASHED
        ? "a crash of Watchpot"
        : reason.count(some.size() + counted.getOrDefault(reason, 0L));
  }

  private Stream<Highlight> all() {
    return byReason.values().stream().flatMap(List::stream);
  }
}
