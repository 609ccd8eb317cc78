package dev.watchpot.watch.snapshot;

import static java.util.Objects.requireNonNullElseGet;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.scope.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Operations on whole snapshots. */
public final class Trees {
  /** A folder as it was and as it is, where null means that it is not in the snapshot. */
  public record Versions(String path, @Nullable Folder before, @Nullable Folder after) {}

  private Trees() {}

  /** Returns every folder that has come, has gone, or has a change in it or below it. */
  public static List<Versions> changedFolders(@Nullable Folder before, @Nullable Folder after) {
    List<Versions> found = new ArrayList<>();
    compare(Pathnames.TOP, before, after, found);
    return found;
  }

  private static void compare(
      String path, @Nullable Folder before, @Nullable Folder after, List<Versions> found) {
    if (Objects.equals(before, after)) {
      return;
    }
    found.add(new Versions(path, before, after));
    Folder old = requireNonNullElseGet(before, Folder::unknown);
    Folder now = requireNonNullElseGet(after, old::emptied);
    for (Folder.Difference one : old.differences(now)) {
      Folder was = one.oldIndex() < 0 ? null : old.child(one.oldIndex());
      Folder is = one.index() < 0 ? null : now.child(one.index());
      if (was != null || is != null) {
        compare(Pathnames.child(path, one.name()), was, is, found);
      }
    }
  }

  /** Returns the snapshot knowing nothing of {@code path}, so that it starts afresh there. */
  public static Folder forget(Folder top, String path) {
    return path.equals(Pathnames.TOP) ? Folder.unknown() : forget(top, Pathnames.split(path));
  }

  private static Folder forget(Folder folder, List<String> names) {
    Entry entry = folder.entry(names.get(0));
    if (entry == null) {
      return folder;
    }
    Folder rest =
        names.size() == 1 || entry.child() == null
            ? null
            : forget(entry.child(), names.subList(1, names.size()));
    // A mount point on the way goes too, unless something else still depends on it.
    boolean needed =
        rest != null
            && (entry.meta().has(Scope.LISTED)
                || IntStream.range(0, rest.size()).anyMatch(i -> rest.entry(i).isSeen()));
    var builder = new FolderBuilder(folder, folder.names());
    builder.set(
        folder.names().indexOf(names.get(0)),
        needed ? entry.withChild(rest) : Entry.unseen(Folder.unknown()));
    return builder.build();
  }

  public static @Nullable Folder childOf(@Nullable Entry entry) {
    return entry == null ? null : entry.child();
  }

  /**
   * Returns {@code seen} with the contents and attributes that {@code read} has for the same
   * versions.
   */
  public static Folder withContents(Folder seen, Folder read) {
    var builder = new FolderBuilder(seen, seen.names());
    for (Folder.Difference one : seen.differences(read)) {
      Entry plain = one.before();
      Entry full = one.after();
      if (plain != null && full != null) {
        boolean sameVersion =
            plain.meta().equals(full.meta())
                && Objects.equals(plain.target(), full.target())
                && !plain.meta().has(Metadata.GENERATED);
        Folder child =
            plain.child() == null || full.child() == null
                ? plain.child()
                : withContents(plain.child(), full.child());
        builder.set(one.oldIndex(), (sameVersion ? full : plain).withChild(child));
      }
    }
    Folder merged = builder.build();
    // The very same object spares later comparisons the way down.
    return merged.sameRules(read.scope(), read.unreadSince()) && merged.differences(read).isEmpty()
        ? read
        : merged;
  }
}
