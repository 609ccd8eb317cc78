package dev.watchpot.watch.monitor;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The watched paths that do not exist. For a pattern, that is the folder that it starts from. */
final class MissingPaths {
  private final List<String> bases;
  private final Set<String> neverSeen;
  private List<String> missing = List.of();

  MissingPaths(Scope scope, Start start) {
    bases = scope.expectedBases().stream().filter(base -> !scope.isOwn(base)).toList();
    // After a restart, nobody knows whether an earlier run has seen a missing path.
    neverSeen = new HashSet<>(start.checkpoint() == null ? bases : List.of());
  }

  /** Of an unreadable path, nobody knows whether it exists. */
  void update(Folder seen, Set<String> unreadable) {
    missing =
        bases.stream()
            .filter(base -> seen.find(base).isEmpty() && !Pathnames.withinAny(base, unreadable))
            .toList();
    if (!neverSeen.isEmpty()) {
      neverSeen.retainAll(new HashSet<>(missing));
    }
  }

  List<String> all() {
    return missing;
  }

  /** Returns such as "; /srv/wwww never existed", or nothing if no path is missing. */
  String remark() {
    if (missing.isEmpty()) {
      return "";
    }
    return "; "
        + missing.get(0)
        + (neverSeen.contains(missing.get(0)) ? " never existed" : " does not exist")
        + (missing.size() == 1 ? "" : " (and " + (missing.size() - 1) + " more missing)");
  }
}
