package dev.watchpot.scan;

import static java.util.Objects.requireNonNullElseGet;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Event;
import dev.watchpot.text.Keys;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Compares two snapshots, and gives changes that can be replayed in their order. */
public final class Differ {
  private final boolean byContent;
  private final List<Change> changes = new ArrayList<>();

  /** They come last, since something may first have to move out of a deleted folder. */
  private final List<Change> deletions = new ArrayList<>();

  private final List<Change> arrivals = new ArrayList<>();

  private Differ(boolean byContent) {
    this.byContent = byContent;
  }

  /** With {@code byContent}, hashes decide whether a file was modified, where both are known. */
  public static List<Change> between(Folder old, Folder now, boolean byContent) {
    if (old.equals(now)) {
      return List.of();
    }
    var differ = new Differ(byContent);
    differ.compare(Keys.TOP, old, now, false);
    return differ.withMoves();
  }

  /** What {@code replaces} an entry of another kind, or is replaced, takes no part in moves. */
  private void compare(String folder, Folder old, Folder now, boolean replaces) {
    boolean noNews =
        old.size() == 0 && old.blindSince == Folder.NEVER && old.scope.sameAs(Scope.NOTHING);
    if (old.equals(now) || noNews) {
      return;
    }
    old.names.merge(
        now.names,
        (i, j) -> {
          if (i < 0 || j < 0 || !old.sameEntry(i, now, j)) {
            String path = Keys.child(folder, i < 0 ? now.names.name(j) : old.names.name(i));
            compare(
                path, old, i < 0 ? null : old.entry(i), now, j < 0 ? null : now.entry(j), replaces);
          }
        });
  }

  private void compare(
      String path,
      Folder old,
      @Nullable Entry before,
      Folder now,
      @Nullable Entry after,
      boolean replaces) {
    if (before != null && after != null && isFollowedOtherwise(old, before, now, after)) {
      return;
    }
    if (before == null || !before.isSeen()) {
      if (after != null && after.isSeen()) {
        create(
            path,
            after,
            before == null || before.child == null ? old : before.child,
            now,
            replaces);
      }
    } else if (after == null || !after.isSeen()) {
      delete(path, before, old, now, replaces);
    } else if (before.kind() != after.kind()) {
      delete(path, before, old, now, true);
      create(path, after, old, now, true);
    } else {
      update(path, before, after);
      if (before.child != null || after.child != null) {
        compare(
            path,
            requireNonNullElseGet(before.child, old::emptied),
            requireNonNullElseGet(after.child, now::emptied),
            replaces);
      }
    }
  }

  private void update(String path, Entry before, Entry after) {
    if (before.meta.has(Meta.REPORTED) && after.meta.has(Meta.REPORTED)) {
      Change.between(path, null, before, after, byContent).ifPresent(changes::add);
    }
  }

  /** A link that is followed now and was not, or the reverse, shows a new setting, not a change. */
  private static boolean isFollowedOtherwise(Folder old, Entry before, Folder now, Entry after) {
    boolean links =
        (before.meta.is(Meta.LINK) && after.meta.has(Meta.FOLLOWED))
            || (after.meta.is(Meta.LINK) && before.meta.has(Meta.FOLLOWED));
    return links
        && before.meta.has(Meta.FOLLOWED) != after.meta.has(Meta.FOLLOWED)
        && !old.scope.sameAs(now.scope);
  }

  /** An entry that {@code known} lacks is new only if that snapshot would have had it. */
  private void create(String path, Entry entry, Folder known, Folder now, boolean replaces) {
    Meta meta = entry.meta;
    if (meta.has(Meta.REPORTED)) {
      long mtime =
          Math.min(
              Freshness.millis(meta.mtime, meta.mtimeNanos),
              Freshness.millis(meta.ctime, meta.ctimeNanos));
      long birth = meta.birth == 0 ? mtime : meta.birth / 1_000_000;
      if (covers(known, now, path, entry)
          || (birth >= known.blindSince && !(meta.has(Meta.NAMED) && entry.isFolder()))) {
        Change creation = Change.created(path, entry);
        changes.add(creation);
        if (!replaces) {
          arrivals.add(creation);
        }
      } else if (mtime >= known.blindSince && !entry.isFolder()) {
        changes.add(new Change(Event.Type.MODIFIED, path, null, null, entry, List.of("mtime")));
      }
    }
    if (entry.child != null) {
      compare(path, known.emptied(), entry.child, replaces);
    }
  }

  /** An entry that {@code now} lacks is gone only if that snapshot would have had it. */
  private void delete(String path, Entry entry, Folder old, Folder now, boolean replaced) {
    if (entry.child != null) {
      compare(path, entry.child, now.emptied(), replaced);
    }
    if (entry.meta.has(Meta.REPORTED) && covers(now, old, path, entry)) {
      (replaced ? changes : deletions).add(Change.deleted(path, entry));
    }
  }

  private static boolean covers(Folder folder, Folder home, String path, Entry entry) {
    return folder.scope.sameAs(home.scope) || folder.scope.reports(path, entry.isFolder());
  }

  private List<Change> withMoves() {
    Map<String, Change> origins = Moves.origins(deletions, arrivals);
    List<Change> all = new ArrayList<>(changes.size() + deletions.size());
    for (Change change : changes) {
      Change origin = origins.get(change.path());
      if (origin == null) {
        all.add(change);
      } else {
        all.add(
            new Change(
                Event.Type.MOVED,
                change.path(),
                origin.path(),
                origin.entry(),
                change.entry(),
                List.of()));
        Change.between(change.path(), origin.path(), origin.entry(), change.entry(), byContent)
            .ifPresent(all::add);
      }
    }
    Set<String> moved = origins.values().stream().map(Change::path).collect(toSet());
    deletions.stream().filter(deletion -> !moved.contains(deletion.path())).forEach(all::add);
    return all;
  }
}
