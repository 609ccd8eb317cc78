package dev.watchpot.deliver.delivery;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.format.EventJson;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Some undelivered events, and which later events must not pass them. Those are the events for the
 * same path, for a folder above it, or for anything below it. Events about a whole watch keep their
 * order only among themselves.
 */
final class PathOrder {
  private final Set<String> paths = new HashSet<>();
  private final Set<String> foldersAbove = new HashSet<>();
  private final Set<String> watches = new HashSet<>();

  void add(Event event) {
    if (!EventJson.hasPath(event)) {
      watches.add(event.watch());
    }
    for (String path : pathsOf(event)) {
      paths.add(path);
      foldersAbove.addAll(Pathnames.namesByFolder(List.of(path)).keySet());
    }
  }

  boolean holdsUp(Event later) {
    return EventJson.hasPath(later)
        ? pathsOf(later).stream()
            .anyMatch(path -> foldersAbove.contains(path) || Pathnames.withinAny(path, paths))
        : watches.contains(later.watch());
  }

  /** Returns the positions of the events that no earlier one holds up, and adds them all. */
  List<Integer> freeAmong(List<Event> events) {
    List<Integer> free = new ArrayList<>();
    for (int i = 0; i < events.size(); i++) {
      if (!holdsUp(events.get(i))) {
        free.add(i);
      }
      add(events.get(i));
    }
    return free;
  }

  private static List<String> pathsOf(Event event) {
    return EventJson.hasPath(event)
        ? Stream.concat(Stream.of(event.path()), event.from().stream()).map(Pathnames::of).toList()
        : List.of();
  }
}
