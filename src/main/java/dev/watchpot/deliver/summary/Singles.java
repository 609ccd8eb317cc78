package dev.watchpot.deliver.summary;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Authors;
import dev.watchpot.format.EventJson;
import dev.watchpot.format.EventText;
import dev.watchpot.format.Grant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Events that each deserve a line. Every reason has its own room, so none pushes out another. */
final class Singles {
  private static final int MAX_OF_A_REASON = 100;
  private static final int MAX_NAMED = 3;

  private record Single(Line line, String host, String watch) {}

  private final Map<Reason, Map<Single, Long>> kept = new EnumMap<>(Reason.class);
  private final Map<Reason, Long> counts = new EnumMap<>(Reason.class);
  private final Sources sources;

  Singles(Sources sources) {
    this.sources = sources;
  }

  void add(Reason reason, Event event) {
    counts.merge(reason, 1L, Long::sum);
    Map<Single, Long> some = kept.computeIfAbsent(reason, unused -> new LinkedHashMap<>());
    if (some.size() < MAX_OF_A_REASON) {
      some.merge(
          new Single(line(event), Sources.bounded(event.host()), Sources.bounded(event.watch())),
          1L,
          Long::sum);
    }
  }

  long events() {
    return counts.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Returns how many lines it would take to leave out nothing that is kept. */
  int wanted() {
    long listed =
        kept.values().stream().flatMap(some -> some.values().stream()).mapToLong(n -> n).sum();
    return kept.values().stream().mapToInt(Map::size).sum() + (listed < events() ? 1 : 0);
  }

  /** The reasons take turns at the room. A last line counts the rest. */
  List<Line> lines(int room) {
    int left = room >= wanted() ? room : room - 1;
    Map<Reason, Integer> shares = new EnumMap<>(Reason.class);
    for (int turn = 0; turn < MAX_OF_A_REASON; turn++) {
      for (Map.Entry<Reason, Map<Single, Long>> some : kept.entrySet()) {
        if (turn < some.getValue().size() && left-- > 0) {
          shares.merge(some.getKey(), 1, Integer::sum);
        }
      }
    }
    List<Line> lines = new ArrayList<>();
    Map<Reason, Long> rest = new EnumMap<>(counts);
    shares.forEach(
        (reason, share) -> {
          List<Line> some = linesOf(reason).limit(share).toList();
          lines.addAll(some);
          rest.merge(reason, -Line.events(some), Long::sum);
        });
    long more = events() - Line.events(lines);
    if (more > 0) {
      lines.add(Line.of("  " + Line.number(more) + " more (" + byReason(rest) + ")", more));
    }
    return lines;
  }

  /** Returns one line for all, which says {@code what} they have in common. */
  Line shared(String what) {
    List<Line> named = kept.keySet().stream().flatMap(this::linesOf).limit(MAX_NAMED).toList();
    long more = events() - Line.events(named);
    return new Line(
        "  " + Line.number(events()) + " " + what + " (" + byReason(counts) + "): ",
        named.stream().map(Line::name).collect(joining(", ")),
        more == 0 ? "" : " and " + Line.number(more) + " more",
        events());
  }

  private Stream<Line> linesOf(Reason reason) {
    return requireNonNull(kept.get(reason)).entrySet().stream()
        .map(
            one ->
                sources.label(
                    one.getKey().line().times(one.getValue()),
                    one.getKey().host(),
                    one.getKey().watch()));
  }

  private static String byReason(Map<Reason, Long> counts) {
    return counts.entrySet().stream()
        .filter(one -> one.getValue() > 0)
        .map(one -> Line.number(one.getValue()) + " " + one.getKey().words)
        .collect(joining(", "));
  }

  private static Line line(Event event) {
    List<String> notes = new ArrayList<>();
    if (event.type().isChange()) {
      Grant.of(event).forEach(grant -> notes.add(grant.text(event)));
      event.packageCheck().map(EventText::of).ifPresent(notes::add);
      event.planned().ifPresent(label -> notes.add("planned: " + label));
    } else if (event.crashed()) {
      event
          .downSince()
          .ifPresent(
              since -> notes.add("down for at most " + EventText.downFor(since, event.time())));
    } else {
      event.detail().or(event::reason).ifPresent(notes::add);
    }
    String from =
        event
            .from()
            .filter(any -> event.type() == Event.Type.MOVED)
            .map(path -> Names.of(path) + " -> ")
            .orElse("");
    return Line.of(
        event.crashed() ? Reason.CRASHED.words : Words.of(event.type()),
        EventJson.hasPath(event) ? from + Names.of(event.path()) : event.watch(),
        notes,
        Authors.text(event));
  }
}
