package dev.watchpot.deliver.summary;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Event;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The alarms and the notable or sensitive changes. Each reason has a limit of its own, so a flood
 * of one kind pushes out no other.
 */
final class Highlights {
  private static final int MAX_OF_A_REASON = 100;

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
  private final Map<Reason, Integer> started = new EnumMap<>(Reason.class);

  /** The events for which there was no room. */
  private final Map<Reason, Long> counted = new EnumMap<>(Reason.class);

  /**
   * Returns whether it took the event. It also takes an ordinary change to a path that it has a
   * line for.
   */
  boolean add(Event event, @Nullable Reason reason, ChangeTree others) {
    Highlight known = kept.isEmpty() ? null : kept.get(Key.of(event));
    if (known == null
        && reason != null
        && started.merge(reason, 1, (old, one) -> Math.min(old, MAX_OF_A_REASON) + 1)
            <= MAX_OF_A_REASON) {
      known =
          event.type().isChange()
              ? new NamedChange(
                  event,
                  reason,
                  event.type() == Event.Type.CREATED ? others.takeNewFoldersAbove(event) : 0)
              : new Alarm(event);
      kept.put(Key.of(event), known);
    }
    if (known != null) {
      known.add(event, reason);
    } else if (reason != null) {
      counted.merge(reason, 1L, Long::sum);
    }
    return known != null || reason != null;
  }

  /** Returns those that need a look. */
  HighlightList urgent(Sources sources) {
    return section(reason -> reason != null && reason.needsALook(), sources);
  }

  HighlightList confirmed(Sources sources) {
    return section(reason -> reason == Reason.CONFIRMED, sources);
  }

  /** Returns the alarms that have ended, and the files that a run has put right. */
  HighlightList harmless(Sources sources) {
    return section(
        reason -> reason == null || reason == Reason.AWAKE || reason == Reason.READABLE, sources);
  }

  private HighlightList section(Predicate<@Nullable Reason> wanted, Sources sources) {
    Map<Reason, List<Highlight>> byReason = new EnumMap<>(Reason.class);
    kept.values().stream()
        .filter(one -> wanted.test(one.reason()))
        .forEach(
            one ->
                byReason
                    .computeIfAbsent(
                        requireNonNullElse(one.reason(), Reason.NOTABLE),
                        unused -> new ArrayList<>())
                    .add(one));
    Map<Reason, Long> rest = new EnumMap<>(counted);
    rest.keySet().removeIf(wanted.negate());
    return new HighlightList(byReason, rest, sources);
  }
}
