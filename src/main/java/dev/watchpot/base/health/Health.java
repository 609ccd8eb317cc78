package dev.watchpot.base.health;

import static java.util.Comparator.comparing;

import dev.watchpot.schedule.Timekeeper;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;

/**
 * All the trouble of one engine. Each part says what is wrong with it whenever that changes. The
 * status, heartbeats, metrics and systemd all read it here, and never wait for a part. Thread-safe.
 */
public final class Health {
  /** The kinds of part, in the order in which their trouble is listed. */
  public enum Area {
    CONFIG,
    PROGRAM,
    STATE,
    LOG,
    WATCH,
    LISTENER,
    PACKAGES,
    WHO
  }

  private record Key(Area area, String name) {}

  private final Timekeeper time;
  private final Map<Key, List<Trouble>> byPart =
      new ConcurrentSkipListMap<>(comparing(Key::area).thenComparing(Key::name));

  public Health(Timekeeper time) {
    this.time = time;
  }

  /** Replaces all that a part has reported before. */
  public void report(Area area, String part, List<Trouble> troubles) {
    if (troubles.isEmpty()) {
      clear(area, part);
    } else {
      byPart.put(new Key(area, part), List.copyOf(troubles));
    }
  }

  public void report(Area area, String part, Trouble trouble) {
    report(area, part, List.of(trouble));
  }

  public void clear(Area area, String part) {
    byPart.remove(new Key(area, part));
  }

  public List<Trouble> problems() {
    return current().filter(Trouble::isProblem).toList();
  }

  public List<Trouble> notes() {
    return current().filter(trouble -> !trouble.isProblem()).toList();
  }

  private Stream<Trouble> current() {
    Instant now = time.now();
    return byPart.values().stream()
        .flatMap(List::stream)
        .filter(trouble -> trouble.until().isAfter(now));
  }
}
