package dev.watchpot.scan;

import dev.watchpot.text.Keys;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tells which new entries are entries that went elsewhere. When in doubt, none is. */
final class Moves {
  /** The name is empty, unless it is needed to tell one file's hard links apart. */
  private record Identity(long inode, long birth, int type, String name) {}

  private Moves() {}

  /** Returns, by the path of a creation, the deletion that is its other half. */
  static Map<String, Change> origins(List<Change> deletions, List<Change> creations) {
    Map<String, Change> origins = new HashMap<>();
    if (!deletions.isEmpty() && !creations.isEmpty()) {
      pair(deletions, creations, false, origins);
    }
    return origins;
  }

  private static void pair(
      List<Change> deletions, List<Change> creations, boolean byName, Map<String, Change> origins) {
    Map<Identity, List<Change>> gone = group(deletions, byName);
    group(creations, byName)
        .forEach(
            (identity, come) -> {
              List<Change> went = gone.getOrDefault(identity, List.of());
              if (went.size() == 1 && come.size() == 1) {
                if (isSame(went.get(0).entry(), come.get(0).entry())) {
                  origins.put(come.get(0).path(), went.get(0));
                }
              } else if (!byName && !went.isEmpty()) {
                pair(went, come, true, origins);
              }
            });
  }

  private static Map<Identity, List<Change>> group(List<Change> changes, boolean byName) {
    Map<Identity, List<Change>> groups = new HashMap<>();
    for (Change change : changes) {
      Meta meta = change.entry().meta;
      var identity =
          new Identity(
              meta.inode,
              meta.birth,
              meta.mode & Meta.TYPE,
              byName ? Keys.name(change.path()) : "");
      groups.computeIfAbsent(identity, unused -> new ArrayList<>(1)).add(change);
    }
    return groups;
  }

  /** An inode number is handed out again at once; without a birth time, more has to agree. */
  private static boolean isSame(Entry before, Entry after) {
    Meta old = before.meta;
    Meta now = after.meta;
    if (now.inode == 0 || now.birth != 0) {
      return now.inode != 0;
    }
    if (after.isFolder()) {
      boolean sameNames =
          before.child != null
              && after.child != null
              && after.child.size() > 0
              && before.child.names.sameAs(after.child.names);
      return sameNames || old.sameMtime(now);
    }
    boolean otherContent =
        before.value() != null && after.value() != null && !before.value().equals(after.value());
    return old.size == now.size && old.sameMtime(now) && !otherContent;
  }
}
