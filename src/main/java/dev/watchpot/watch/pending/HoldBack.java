package dev.watchpot.watch.pending;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.FolderBuilder;
import dev.watchpot.watch.snapshot.Trees;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Makes the snapshot that is ready to be reported: all that was seen, but for the held paths. */
public final class HoldBack {
  private final PathMap<Boolean> held = new PathMap<>();
  private final Set<String> movedAway = new HashSet<>();

  /** The folders that have a held path below them. */
  private Set<String> above = Set.of();

  private HoldBack() {}

  /**
   * Returns {@code now} without the {@code held} changes. They are some of {@code all} that lie
   * between the two snapshots.
   */
  static Folder of(List<Change> held, Folder old, Folder now, List<Change> all) {
    var holdBack = new HoldBack();
    held.forEach(change -> change.paths().forEach(holdBack::hold));
    holdBack.addDependents(
        all.stream().filter(change -> change.type() == Event.Type.MOVED).toList(), old, now);
    return holdBack.folder(Pathnames.TOP, old, now);
  }

  /** Returns these paths, and those without which their {@code changes} could not be reported. */
  public static Set<String> withDependencies(Set<String> paths, List<Change> changes) {
    Set<String> all = new HashSet<>(paths);
    Set<String> files =
        changes.stream()
            .filter(change -> change.after() != null && !change.entry().isFolder())
            .map(Change::path)
            .collect(toSet());
    for (int size = 0; size < all.size(); ) {
      size = all.size();
      all.addAll(Pathnames.namesByFolder(all).keySet());
      Set<String> dueFiles = files.stream().filter(all::contains).collect(toSet());
      for (Change change : changes) {
        // A file that has replaced a folder comes only after all that was in the folder has gone.
        if (change.paths().stream()
            .anyMatch(path -> all.contains(path) || Pathnames.withinAny(path, dueFiles))) {
          all.addAll(change.paths());
        }
      }
    }
    return all;
  }

  private void addDependents(List<Change> moves, Folder old, Folder now) {
    moves.stream()
        .filter(move -> move.entry().isFolder())
        .map(Change::from)
        .forEach(movedAway::add);
    boolean more = true;
    while (more) {
      more = false;
      above = held.folders();
      above.addAll(Pathnames.namesByFolder(above).keySet());
      for (String folder : above) {
        // A file cannot take the name of a folder in which something is held.
        more |= now.find(folder).filter(entry -> entry.child() == null).isPresent() && hold(folder);
      }
      for (Change move : moves) {
        // A move is held at both ends, or it would fall apart into a deletion and a creation.
        String from = requireNonNull(move.from());
        if (isKeptOut(move.path(), old) || isKeptOut(from, old)) {
          more |= hold(from);
          more |= hold(move.path());
        }
      }
    }
  }

  /** Returns whether the path was not held before. */
  private boolean hold(String path) {
    boolean isNew = !isHeld(path);
    if (isNew) {
      held.put(path, true);
    }
    return isNew;
  }

  private boolean isHeld(String path) {
    return held.get(path) != null;
  }

  /** A held folder holds what is in it only if no event has told of the folder yet. */
  private boolean isKeptOut(String path, Folder old) {
    for (String at = path; !at.equals(Pathnames.TOP); at = Pathnames.parent(at)) {
      if (isHeld(at) && (at.equals(path) || old.find(at).filter(Entry::isFolder).isEmpty())) {
        return true;
      }
    }
    return false;
  }

  private Folder folder(String path, Folder old, Folder now) {
    if (!above.contains(path)) {
      return now;
    }
    // To start from the old one saves a copy, if a huge folder has gone and all in it is held.
    Folder base = now.size() == 0 ? old : now;
    List<Folder.Difference> all = old.differences(now);
    List<String> gone =
        all.stream()
            .filter(one -> one.index() < 0 && !base.equals(old))
            .map(Folder.Difference::name)
            .toList();
    var builder = new FolderBuilder(base, base.names().with(gone));
    for (Folder.Difference one : all) {
      int index = builder.base().names().indexOf(one.name());
      entry(Pathnames.child(path, one.name()), one)
          .ifPresentOrElse(entry -> builder.set(index, entry), () -> builder.remove(index));
    }
    return builder.build(now.scope(), now.unreadSince());
  }

  private Optional<Entry> entry(String path, Folder.Difference one) {
    Entry before = one.before();
    Entry after = one.after();
    Folder was = Trees.childOf(before);
    Folder is = Trees.childOf(after);
    boolean isHeld = isHeld(path);
    if (before == null || was == null) {
      if (isHeld || is == null) {
        return Optional.ofNullable(isHeld ? before : after);
      }
    } else if (isHeld && !before.isSeen()) {
      return Optional.of(before);
    }
    Folder inside =
        folder(
            path,
            requireNonNullElseGet(was, one.old()::emptied),
            requireNonNullElseGet(is, one.now()::emptied));
    if (isHeld) {
      return Optional.of(requireNonNull(before).withChild(inside));
    } else if (is != null || inside.size() == 0) {
      return Optional.ofNullable(after).map(entry -> is == null ? entry : entry.withChild(inside));
    }
    // A deleted folder waits for what is held in it. One that has moved leaves that behind.
    Entry kept = requireNonNull(before).withChild(inside);
    return Optional.of(movedAway.contains(path) ? kept.vacated() : kept);
  }
}
