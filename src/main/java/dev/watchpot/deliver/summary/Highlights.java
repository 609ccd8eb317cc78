package dev.watchpot.deliver.summary;

import dev.watchpot.api.Event;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The alarms and the notable or sensitive changes. Each reason has a limit of its own, so a flood
 * of one kind pushes out no other.
 */
final class Highlights {
  private static final int MAX_OF_A_REASON = 100;

  /** A highlight can change its reason, and so make room for another. This bounds them all. */
  private static final int MAX_IN_ALL = 1_000;

  /** What events must share to get one line. An alarm shares it with its end. */
  private record Key(String host, String about, Path path) {
    static Key of(Event event) {
      String about =
          switch (event.type()) {
            case WATCHING -> "crash of " + event.watch();
            case BORED, AWAKE -> "boredom of " + event.watch();
            case UNREADABLE, READABLE -> "outage in " + event.watch();
            default -> "";
          };
      return new Key(event.host(), about, event.path());
    }
  }

  private final Map<Key, Highlight> kept = new LinkedHashMap<>();
  private final Map<Reason, Integer> sizes = new EnumMap<>(Reason.class);

  /** The events for which there was no room. */
  private final Map<Reason, Long> counted = new EnumMap<>(Reason.class);

  /**
   * Returns whether it took the event. It also takes an ordinary change to a path that it has a
   * line for.
   */
  boolean add(Event event, @Nullable Reason reason, ChangeTree others) {
    Highlight known = kept.isEmpty() ? null : find(event);
    if (known == null && reason != null && hasRoomFor(reason)) {
      known =
          event.type().isChange()
              ? new NamedChange(
                  event,
                  reason,
                  event.type() == Event.Type.CREATED ? others.takeNewFoldersAbove(event) : 0)
              : new Alarm(event);
      kept.put(Key.of(event), known);
    } else if (known != null) {
      sizes.merge(known.reason(), -1, Integer::sum);
    }
    if (known != null) {
      known.add(event, reason);
      sizes.merge(known.reason(), 1, Integer::sum);
    } else if (reason != null) {
      counted.merge(reason, 1L, Long::sum);
    }
    return known != null || reason != null;
  }

  /** A line follows its file when that moves. */
  private @Nullable Highlight find(Event event) {
    Key key = Key.of(event);
    if (event.type() == Event.Type.MOVED && event.from().isPresent() && !kept.containsKey(key)) {
      Optional.ofNullable(kept.remove(new Key(key.host(), "", event.from().get())))
          .ifPresent(moved -> kept.put(key, moved));
    }
    return kept.get(key);
  }

  private boolean hasRoomFor(Reason reason) {
    int same = sizes.getOrDefault(reason, 0);
    return same == 0
        ? kept.size() < 2 * MAX_IN_ALL
        : same < MAX_OF_A_REASON && kept.size() < MAX_IN_ALL;
  }

  /** Returns those that need a look. */
  HighlightList urgent(Sources sources) {
    return section(reason -> reason.needsALook(), sources);
  }

  HighlightList confirmed(Sources sources) {
    return section(reason -> reason == Reason.CONFIRMED, sources);
  }

  /** Returns the alarms that have ended, and the files that a run has put right. */
  HighlightList harmless(Sources sources) {
    return section(
        reason -> reason == Reason.RESTORED || reason == Reason.AWAKE || reason == Reason.READABLE,
        sources);
  }

  private HighlightList section(Predicate<Reason> wanted, Sources sources) {
    Map<Reason, List<Highlight>> byReason = new EnumMap<>(Reason.class);
    kept.values().stream()
        .filter(one -> wanted.test(one.reason()))
        .forEach(
            one -> byReason.computeIfAbsent(one.reason(), unused -> new ArrayList<>()).add(one));
    Map<Reason, Long> rest = new EnumMap<>(counted);
    rest.keySet().removeIf(wanted.negate());
    return new HighlightList(byReason, rest, sources);
  }
}
