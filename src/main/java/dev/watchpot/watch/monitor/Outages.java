package dev.watchpot.watch.monitor;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Turns each sweep's faults into one event when a path goes, and one when it is back. */
final class Outages {
  private final EventFactory factory;
  private final Scope scope;
  private Map<String, String> reasons;

  /** A new run tells of every fault, since its log may be the only one that is read. */
  private boolean tellsAll;

  Outages(EventFactory factory, Scope scope, Start start) {
    this.factory = factory;
    this.scope = scope;
    Checkpoint checkpoint = start.checkpoint();
    reasons = checkpoint == null ? Map.of() : checkpoint.unreadable();
    tellsAll = start.afterDowntime();
  }

  List<Event> update(Map<String, Fault> found, Folder tree) {
    List<Event> events = new ArrayList<>();
    Map<String, String> next = new TreeMap<>();
    reasons.forEach(
        (path, reason) -> {
          if (Pathnames.withinAny(path, found.keySet())) {
            next.put(path, reason);
          } else if (scope.baseOf(path).equals(Optional.of(path)) || tree.find(path).isPresent()) {
            events.add(factory.readable(path, reason));
          }
        });
    found.forEach(
        (path, fault) -> {
          if (next.putIfAbsent(path, fault.reason()) == null || tellsAll) {
            events.add(factory.unreadable(path, fault));
          }
        });
    reasons = next;

    tellsAll = false;
    return events;
  }

  Map<String, String> reasons() {
    return reasons;
  }
}
