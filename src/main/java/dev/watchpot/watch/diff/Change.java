package dev.watchpot.watch.diff;

import static java.util.Objects.requireNonNull;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.watch.snapshot.Content;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Metadata;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One difference between two snapshots. */
public final class Change {
  private final Event.Type type;
  private final @Nullable Located was;
  private final @Nullable Located is;
  private final List<String> changed;
  private final @Nullable String replacedBy;

  Change(Event.Type type, @Nullable Located was, @Nullable Located is, List<String> changed) {
    this(type, was, is, changed, null);
  }

  private Change(
      Event.Type type,
      @Nullable Located was,
      @Nullable Located is,
      List<String> changed,
      @Nullable String replacedBy) {
    this.type = type;
    this.was = was;
    this.is = is;
    this.changed = changed;
    this.replacedBy = replacedBy;
  }

  public Event.Type type() {
    return type;
  }

  public String path() {
    return latest().path();
  }

  /** Returns the path that {@link #before} had, if that is another. */
  public @Nullable String from() {
    String old = was == null || is == null ? null : was.path();
    return old == null || old.equals(path()) ? null : old;
  }

  /** Returns the path that it has left, if there is one, and then its path. */
  public List<String> paths() {
    String from = from();
    return from == null ? List.of(path()) : List.of(from, path());
  }

  public @Nullable Entry before() {
    return was == null ? null : was.entry();
  }

  public @Nullable Entry after() {
    return is == null ? null : is.entry();
  }

  public List<String> changed() {
    return changed;
  }

  /** Returns the path that {@link #after} had, if it has taken this one's place. */
  public @Nullable String replacedBy() {
    return replacedBy;
  }

  Change replacedBy(String other) {
    return new Change(type, was, is, changed, other);
  }

  /** Returns false for mere growth, if the watch keeps quiet about that. */
  public boolean isEvent(Watch.Compare compare) {
    return compare != Watch.Compare.GROWTH || !isGrowth();
  }

  /** Returns whether a file only got longer. */
  public boolean isGrowth() {
    return type == Event.Type.MODIFIED
        && was != null
        && is != null
        && hasGrown(was.entry(), is.entry());
  }

  private static boolean hasGrown(Entry before, Entry after) {
    Content.Tail tail = after.tail();
    return after.meta().is(Metadata.FILE)
        && after.meta().size() > before.meta().size()
        && !isReplaced(before, after)
        && (tail == null || !tail.rewritten());
  }

  /** Returns the entry as it is, or as it last was. */
  public Entry entry() {
    return latest().entry();
  }

  @Override
  public String toString() {
    return type + " " + path() + " " + changed;
  }

  Located latest() {
    return requireNonNull(is == null ? was : is);
  }

  static Change created(Located entry) {
    return new Change(Event.Type.CREATED, null, entry, List.of());
  }

  static Change deleted(Located entry) {
    return new Change(Event.Type.DELETED, entry, null, List.of());
  }

  /** Whether an entry itself was renamed, which moves its ctime. A folder above it does not. */
  enum Rename {
    NONE,
    OWN
  }

  /** Returns what, if anything, has become of an entry that is still of the same kind. */
  static Optional<Change> between(Located was, Located is, Watch.Compare compare, Rename rename) {
    Entry before = was.entry();
    Entry after = is.entry();
    Metadata old = before.meta();
    Metadata now = after.meta();
    // The first release hashed only the first byte of the kernel's own files.
    boolean comparable =
        before.lastKnownValue() != null
            && after.value() != null
            && old.has(Metadata.GENERATED) == now.has(Metadata.GENERATED);
    boolean otherValue = comparable && !Objects.equals(before.lastKnownValue(), after.value());
    boolean hashDecides = compare == Watch.Compare.CONTENT && comparable;
    List<String> changed = new ArrayList<>(4);
    add(changed, "content", otherValue && hashDecides && now.is(Metadata.FILE));
    boolean written = addWrites(changed, before, after);
    boolean attributes = addOwnership(changed, old, now);
    attributes |= addAttributes(changed, before, after);
    boolean stamped =
        add(
            changed,
            "ctime",
            !after.isFolder() && old.bothKnow(now, Metadata.NO_CTIME) && !old.sameCtime(now));
    // With nothing else to explain it, a new ctime may be a write whose mtime was put back.
    written |= stamped && !attributes && rename == Rename.NONE;
    boolean modified = otherValue || (written && !hashDecides);
    return typeOf(modified, attributes, compare == Watch.Compare.GROWTH && hasGrown(before, after))
        .map(type -> new Change(type, was, is, changed));
  }

  /**
   * Growth can be kept quiet. If the attributes have changed too, the change must count as that, or
   * it would be lost.
   */
  private static Optional<Event.Type> typeOf(
      boolean modified, boolean attributes, boolean quietGrowth) {
    return attributes && (quietGrowth || !modified)
        ? Optional.of(Event.Type.ATTRIBUTES)
        : Optional.of(Event.Type.MODIFIED).filter(type -> modified);
  }

  private static boolean addWrites(List<String> changed, Entry before, Entry after) {
    Metadata old = before.meta();
    Metadata now = after.meta();
    boolean any =
        add(
            changed,
            "size",
            !after.isFolder() && old.bothKnow(now, Metadata.NO_SIZE) && old.size() != now.size());
    any |=
        add(
            changed,
            "mtime",
            !after.isFolder() && old.bothKnow(now, Metadata.NO_MTIME) && !old.sameMtime(now));
    any |= add(changed, "inode", isReplaced(before, after));
    any |= add(changed, "target", isRetargeted(before, after));
    return any;
  }

  /**
   * If either side's attributes are unknown, as in state that the first release saved, none counts
   * as changed.
   */
  private static boolean addAttributes(List<String> changed, Entry before, Entry after) {
    ExtendedAttributes old = before.attributes();
    ExtendedAttributes now = after.attributes();
    if (old == null || now == null) {
      return false;
    }
    boolean any =
        add(
            changed,
            "acl",
            old.differsIn(ExtendedAttributes.ACL, now)
                || old.differsIn(ExtendedAttributes.DEFAULT_ACL, now));
    any |= add(changed, "capabilities", old.differsIn(ExtendedAttributes.CAPABILITIES, now));
    any |=
        add(
            changed,
            "flags",
            ((before.meta().flags() ^ after.meta().flags())
                    & (Metadata.IMMUTABLE | Metadata.APPEND_ONLY))
                != 0);
    any |= add(changed, "xattrs", !old.equals(now) && !old.others().equals(now.others()));
    return any;
  }

  private static boolean addOwnership(List<String> changed, Metadata old, Metadata now) {
    if (!old.bothKnow(now, Metadata.NO_OWNER)) {
      return false;
    }
    boolean any = add(changed, "mode", old.mode() != now.mode());
    any |= add(changed, "uid", old.uid() != now.uid());
    any |= add(changed, "gid", old.gid() != now.gid());
    any |= add(changed, "links", !now.is(Metadata.FOLDER) && old.links() != now.links());
    return any;
  }

  private static boolean isReplaced(Entry before, Entry after) {
    Metadata old = before.meta();
    Metadata now = after.meta();
    if (!after.isFolder()) {
      return old.hasOtherInode(now) || old.hasOtherBirth(now);
    }
    boolean otherSubvolume =
        before.value() != null && after.value() != null && !before.value().equals(after.value());
    // The first release, which read no attributes, did not keep a folder's birth time up to date.
    boolean otherBirth = before.attributes() != null && old.hasOtherBirth(now);
    // A mount point's inode is that of whatever is mounted there.
    return otherSubvolume
        || (before.target() == null
            && after.target() == null
            && (old.hasOtherInode(now) || otherBirth));
  }

  private static boolean isRetargeted(Entry before, Entry after) {
    if (after.meta().is(Metadata.LINK)) {
      return before.value() != null
          && after.value() != null
          && !before.value().equals(after.value());
    }
    return before.target() != null
        && after.target() != null
        && after.meta().has(Metadata.FOLLOWED)
        && !before.target().real().equals(after.target().real());
  }

  private static boolean add(List<String> changed, String property, boolean differs) {
    return differs && changed.add(property);
  }
}
