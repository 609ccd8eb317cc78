package dev.watchpot.watch.who;

import dev.watchpot.api.Event;
import dev.watchpot.watch.snapshot.Metadata;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A change whose authors are wanted. Its paths have no links.
 *
 * @param from the path that the entry had before, if that is another
 * @param before null if there was no entry
 * @param after null if there is none now
 * @param offline whether some of it was done while Watchpot was down
 */
public record ChangeToExplain(
    Event.Type type,
    String path,
    @Nullable String from,
    List<String> changed,
    @Nullable Metadata before,
    @Nullable Metadata after,
    boolean offline) {
  FileVersion versionBefore() {
    return version(before);
  }

  FileVersion versionAfter() {
    return version(after);
  }

  boolean isOfFolder() {
    return after != null && after.is(Metadata.FOLDER);
  }

  /** Returns whether the path has gained, lost or swapped its entry. */
  boolean changesEntry() {
    return (type != Event.Type.MODIFIED && type != Event.Type.ATTRIBUTES) || has("inode", "target");
  }

  /** No notice tells of chattr, or names the other paths of a file that gains or loses a link. */
  boolean hasUnseenPart() {
    return offline || has("flags") || (!changesEntry() && has("links"));
  }

  /**
   * Returns the types of action that could have caused it. Nobody is named unless one of them was
   * seen.
   *
   * @param suspect whether there is a sign of a write that had no notice
   */
  Set<ActionType> causes(boolean suspect) {
    if (changesEntry()) {
      return Set.of(ActionType.NAME, ActionType.MOVE);
    } else if (has("size", "content") || (has("mtime") && (suspect || !isTimeSet()))) {
      return Set.of(ActionType.NAME, ActionType.WRITE);
    } else if (has("mtime", "mode", "capabilities")) {
      // A write takes setuid bits and capabilities away.
      return Set.of(ActionType.NAME, ActionType.WRITE, ActionType.ATTRIBUTES);
    } else if (has("uid", "gid", "acl", "xattrs")) {
      return Set.of(ActionType.ATTRIBUTES);
    }
    return has("links", "flags")
        ? Set.of()
        : Set.of(ActionType.NAME, ActionType.MOVE, ActionType.WRITE, ActionType.ATTRIBUTES);
  }

  /** A write that a chmod followed leaves an mtime between the two ctimes. A touch does not. */
  private boolean isTimeSet() {
    if (before == null || after == null) {
      return false;
    }
    Instant mtime = Instant.ofEpochSecond(clamped(after.mtime()), after.mtimeNanos());
    return mtime.isBefore(ctime(before)) || !mtime.isBefore(ctime(after));
  }

  private static Instant ctime(Metadata meta) {
    return Instant.ofEpochSecond(clamped(meta.ctime()), meta.ctimeNanos());
  }

  /** A file system may hold times that an Instant cannot. */
  private static long clamped(long seconds) {
    return Math.max(Instant.MIN.getEpochSecond(), Math.min(seconds, Instant.MAX.getEpochSecond()));
  }

  private boolean has(String... properties) {
    return !Collections.disjoint(changed, List.of(properties));
  }

  /** A followed link has its target's data, while its own notices tell of the link. */
  private FileVersion version(@Nullable Metadata meta) {
    if (meta == null) {
      return FileVersion.GONE;
    }
    return meta.has(Metadata.FOLLOWED) && changesEntry()
        ? FileVersion.UNKNOWN
        : FileVersion.of(meta);
  }
}
