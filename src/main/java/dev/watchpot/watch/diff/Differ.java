package dev.watchpot.watch.diff;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.Trees;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Compares two snapshots, and gives changes that can be replayed in their order. */
public final class Differ {

  /**
   * Whether an entry may be one end of a move. It cannot be if it has replaced an entry of another
   * kind, or was replaced by one.
   */
  private enum Role {
    MAY_MOVE,
    REPLACED
  }

  private final Watch.Compare compare;
  private final List<Change> changes = new ArrayList<>();

  /**
   * The entries that have gone. Their deletions come last, since something may first have to move
   * out of a deleted folder.
   */
  private final List<Located> departures = new ArrayList<>();

  private final List<Located> arrivals = new ArrayList<>();

  /** The old and the new halves of entries that were replaced. */
  private final List<Located> displaced = new ArrayList<>();

  private final List<Located> replacements = new ArrayList<>();

  private Differ(Watch.Compare compare) {
    this.compare = compare;
  }

  /**
   * Returns the changes. With {@code compare: content}, hashes decide whether a file was modified,
   * where both are known.
   */
  public static List<Change> between(Folder old, Folder now, Watch.Compare compare) {
    if (old.equals(now)) {
      return List.of();
    }
    var differ = new Differ(compare);
    differ.compare(Side.top(old), Side.top(now), Role.MAY_MOVE);
    return differ.withMoves();
  }

  private void compare(Side old, Side now, Role role) {
    Folder known = old.folder();
    boolean noNews =
        known.size() == 0
            && known.unreadSince() == Folder.NEVER
            && known.scope().sameAs(Scope.NOTHING);
    if (!known.equals(now.folder()) && !noNews) {
      for (Folder.Difference one : known.differences(now.folder())) {
        compare(Pathnames.child(old.path(), one.name()), old, one, now, role);
      }
    }
  }

  private void compare(String path, Side old, Folder.Difference one, Side now, Role role) {
    Entry before = one.before();
    Entry after = one.after();
    if (before == null || !before.isSeen()) {
      Side known = old.below(path, before, null);
      boolean isThere = after != null && after.isSeen();
      if (known.folder().size() > 0 && (!isThere || Trees.childOf(after) == null)) {
        // The folder's move was reported earlier, while some entries in it were still held. Those
        // follow now.
        compare(known, now.below(path, after, null), role);
      }
      if (isThere) {
        create(now.at(one.index()), known, role);
      }
    } else if (after == null || !after.isSeen()) {
      delete(old.at(one.oldIndex()), now.below(path, after, null), role);
    } else if (!isFollowedOtherwise(old.folder(), before, now.folder(), after)) {
      if (before.kind() == after.kind()) {
        update(path, old.at(one.oldIndex()), now.at(one.index()), role);
      } else {
        delete(old.at(one.oldIndex()), now.below(path, null, null), Role.REPLACED);
        create(now.at(one.index()), old.below(path, null, null), Role.REPLACED);
      }
    }
  }

  private void update(String path, Located was, Located is, Role role) {
    Entry before = was.entry();
    Entry after = is.entry();
    if (before.meta().has(Scope.REPORTED) && after.meta().has(Scope.REPORTED)) {
      Optional<Change> change = Change.between(was, is, compare, Change.Rename.NONE);
      change.ifPresent(changes::add);
      if (change.isPresent() && !after.isFolder() && change.get().changed().contains("inode")) {
        displaced.add(was);
        replacements.add(is);
      }
    }
    if (before.child() != null || after.child() != null) {
      compare(was.side().below(path, before, after), is.side().below(path, after, before), role);
    }
  }

  /** A link that is followed now and was not, or the reverse, shows a new setting, not a change. */
  private static boolean isFollowedOtherwise(Folder old, Entry before, Folder now, Entry after) {
    boolean links =
        (before.meta().is(Metadata.LINK) && after.meta().has(Metadata.FOLLOWED))
            || (after.meta().is(Metadata.LINK) && before.meta().has(Metadata.FOLLOWED));
    return links
        && before.meta().has(Metadata.FOLLOWED) != after.meta().has(Metadata.FOLLOWED)
        && !old.scope().sameAs(now.scope());
  }

  /**
   * An entry is new only if the old snapshot's rules covered it. {@code old} is what that snapshot
   * knew below the entry.
   */
  private void create(Located is, Side old, Role role) {
    String path = old.path();
    Side now = is.side();
    Entry entry = is.entry();
    Metadata meta = entry.meta();
    Folder known = old.folder();
    if (meta.has(Scope.REPORTED)) {
      long mtime = Math.min(meta.mtimeMillis(), meta.ctimeMillis());
      long birth = meta.birth() == 0 ? mtime : meta.birth() / 1_000_000;
      if (covers(known, now.folder(), path, entry)
          || (birth >= known.unreadSince() && !(meta.has(Scope.NAMED) && entry.isFolder()))) {
        changes.add(Change.created(is));
        if (role == Role.MAY_MOVE) {
          arrivals.add(is);
        }
      } else if (mtime >= known.unreadSince() && !entry.isFolder()) {
        changes.add(new Change(Event.Type.MODIFIED, null, is, List.of("mtime")));
      }
    }
    if (entry.child() != null) {
      compare(old, now.below(path, entry, null), role);
    }
  }

  /**
   * An entry is gone only if the new snapshot's rules cover it. {@code now} is what that snapshot
   * knows below the entry.
   */
  private void delete(Located was, Side now, Role role) {
    String path = now.path();
    Side old = was.side();
    Entry entry = was.entry();
    if (entry.child() != null) {
      compare(old.below(path, entry, null), now, role);
    }
    if (entry.meta().has(Scope.REPORTED) && covers(now.folder(), old.folder(), path, entry)) {
      if (role == Role.MAY_MOVE) {
        departures.add(was);
      } else {
        changes.add(Change.deleted(was));
      }
    }
  }

  private static boolean covers(Folder folder, Folder home, String path, Entry entry) {
    return folder.scope().sameAs(home.scope()) || folder.scope().reports(path, entry.kind());
  }

  private List<Change> withMoves() {
    var origins = Moves.origins(departures, arrivals);
    var sources =
        replacements.isEmpty()
            ? new IdentityHashMap<Located, Located>()
            : Moves.origins(
                Stream.concat(departures.stream(), displaced.stream()).toList(), replacements);
    List<Change> all = new ArrayList<>(changes.size());
    for (Change change : changes) {
      Located origin = origins.get(change.latest());
      Located source = sources.get(change.latest());
      if (origin != null) {
        addMove(origin, change.latest(), all);
      } else {
        all.add(
            source == null || source.path().equals(change.path())
                ? change
                : change.replacedBy(source.path()));
      }
    }
    Set<Located> moved = Collections.newSetFromMap(new IdentityHashMap<>(origins.size()));
    moved.addAll(origins.values());
    departures.stream().filter(was -> !moved.contains(was)).map(Change::deleted).forEach(all::add);
    return all;
  }

  private void addMove(Located from, Located to, List<Change> all) {
    all.add(new Change(Event.Type.MOVED, from, to, List.of()));
    boolean withItsFolder =
        from.parent().isSameFolder(to.parent()) && from.name().equals(to.name());
    Change.between(from, to, compare, withItsFolder ? Change.Rename.NONE : Change.Rename.OWN)
        .ifPresent(all::add);
  }
}
