package dev.watchpot.watch.snapshot;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.scope.Scope;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot of a folder and all below it. A watch's snapshot starts at the top of the file system,
 * where it holds only the names that lead to the watched paths.
 *
 * <p>Snapshots never change, and share whatever is the same. So to compare or save one costs only
 * what differs, and identity means "nothing here has changed".
 */
public final class Folder {
  /** The {@link #unreadSince} of a folder that was read. */
  public static final long NEVER = Long.MAX_VALUE;

  /** How far a {@link Stamp} can be relied on. */
  public sealed interface Trust {}

  /** The stamp can be relied on, but only by the lister that has this very object. */
  public static final class Trusted implements Trust {}

  /** The stamp is so new that a further name might not have moved it. */
  public record Young(Instant since) implements Trust {}

  /** A folder's own stat data, as a lister saw it before it listed the names. */
  public record Stamp(
      Trust trust, long inode, long ctime, int ctimeNanos, long mtime, int mtimeNanos) {
    public Stamp(Trust trust, Metadata own) {
      this(trust, own.inode(), own.ctime(), own.ctimeNanos(), own.mtime(), own.mtimeNanos());
    }

    public Stamp with(Trust other) {
      return new Stamp(other, inode, ctime, ctimeNanos, mtime, mtimeNanos);
    }

    /** Returns whether the folder still has this stat data. */
    public boolean matches(Metadata own) {
      return equals(new Stamp(trust, own));
    }
  }

  /** An entry's positions in two folders, or -1 where it is missing. It is unpacked on demand. */
  public record Difference(Folder old, int oldIndex, Folder now, int index) {
    public String name() {
      return oldIndex < 0 ? now.names.name(index) : old.names.name(oldIndex);
    }

    public @Nullable Entry before() {
      return oldIndex < 0 ? null : old.entry(oldIndex);
    }

    public @Nullable Entry after() {
      return index < 0 ? null : now.entry(index);
    }
  }

  private final Scope scope;
  private final long unreadSince;
  private final NameList names;
  private final Rows rows;
  private final boolean hasSubfolders;
  private final long entries;
  private volatile @Nullable Stamp stamp;

  Folder(Scope scope, long unreadSince, Rows rows) {
    this.scope = scope;
    this.unreadSince = unreadSince;
    this.rows = rows;
    names = rows.names();
    entries = rows.seal();
    hasSubfolders = IntStream.range(0, names.pages()).anyMatch(rows::mayHaveSubfolders);
  }

  /** Returns the snapshot that a first sweep starts from. Nothing counts as a change against it. */
  public static Folder unknown() {
    return empty(Scope.NOTHING, NEVER);
  }

  /**
   * Returns the snapshot that a first sweep with {@code report-existing} starts from. Everything
   * counts as created against it.
   */
  public static Folder beforeAll() {
    return empty(Scope.NOTHING, Long.MIN_VALUE);
  }

  private static Folder empty(Scope scope, long unreadSince) {
    return new Folder(scope, unreadSince, new Rows(NameList.EMPTY));
  }

  /** Returns what is known of a subfolder that this one does not have. */
  public Folder emptied() {
    return empty(scope, unreadSince);
  }

  /**
   * Returns a placeholder for a subfolder that could not be read, so that its changes from now on
   * are found later.
   */
  public Folder unread(Instant since) {
    return empty(scope, Math.min(unreadSince, since.toEpochMilli()));
  }

  /** Returns the scope that it was read under. A path outside that is not absent, just unknown. */
  public Scope scope() {
    return scope;
  }

  /**
   * A path outside the scope still counts as changed if it was made after this time, in
   * milliseconds.
   */
  public long unreadSince() {
    return unreadSince;
  }

  /** Returns how many entries are reported on, not counting the watched folders themselves. */
  public long entries() {
    return entries;
  }

  public boolean hasSubfolders() {
    return hasSubfolders;
  }

  public NameList names() {
    return names;
  }

  public int size() {
    return names.size();
  }

  /** Returns a cache: while the folder on disk has this stamp, it has these names. */
  public @Nullable Stamp stamp() {
    return stamp;
  }

  public void stamp(@Nullable Stamp trusted) {
    stamp = trusted;
  }

  /** Returns the entry at {@code path}, if this is the top and has it. */
  public Optional<Entry> find(String path) {
    Optional<Entry> entry = Optional.of(Entry.unseen(this));
    for (String name : Pathnames.split(path)) {
      entry = entry.map(Entry::child).map(folder -> folder.entry(name));
    }
    return entry;
  }

  /** Returns a path without the links that were followed to it, if this is the top. */
  public String real(String path) {
    String real = Pathnames.TOP;
    Folder folder = this;
    for (String name : Pathnames.split(path)) {
      int index = folder == null ? -1 : folder.names.indexOf(name);
      LinkTarget target = folder == null || index < 0 ? null : folder.target(index);
      real = target == null ? Pathnames.child(real, name) : target.real();
      folder = folder == null || index < 0 ? null : folder.child(index);
    }
    return real;
  }

  public @Nullable Entry entry(String name) {
    int index = names.indexOf(name);
    return index < 0 ? null : entry(index);
  }

  public Entry entry(int index) {
    return rows.get(index);
  }

  public @Nullable Folder child(int index) {
    return rows.child(index);
  }

  public @Nullable LinkTarget target(int index) {
    return rows.target(index);
  }

  public long inode(int index) {
    return rows.inode(index);
  }

  public boolean has(int index, int flag) {
    return (rows.flags(index) & flag) != 0;
  }

  /** Returns whether an entry is a regular file with no content noted, and with no attributes. */
  public boolean isPlainFile(int index) {
    return rows.isPlainFile(index);
  }

  /** Returns whether an entry has this stat data. */
  public boolean matches(int index, Metadata meta) {
    return rows.matches(index, meta);
  }

  /** Returns whether it {@link #matches}, and leads nowhere else that could have changed. */
  public boolean isUnchanged(int index, Metadata meta) {
    return matches(index, meta)
        && !has(index, Metadata.FOLLOWED | Metadata.GENERATED)
        && rows.target(index) == null;
  }

  /**
   * Returns whether it {@link #isUnchanged} and, if it is a subfolder, still has the same names.
   */
  public boolean isCurrent(int index, Metadata meta) {
    Folder child = child(index);
    Stamp known = child == null ? null : child.stamp;
    return isUnchanged(index, meta) && (child == null || (known != null && known.matches(meta)));
  }

  /** Returns the entries that differ in {@code now}, or have something below them that does. */
  public List<Difference> differences(Folder now) {
    return pairs(
        now,
        (page, there) -> rows.sharePage(page, now.rows, there),
        (i, j) -> i < 0 || j < 0 || !rows.same(i, now.rows, j));
  }

  /** Returns the wanted entries of both, whether they differ or not. */
  public List<Difference> pairs(Folder now, NameList.Test wanted) {
    return pairs(now, (page, there) -> false, wanted);
  }

  private List<Difference> pairs(Folder now, NameList.Test skipPage, NameList.Test wanted) {
    List<Difference> found = new ArrayList<>();
    names.merge(
        now.names,
        skipPage,
        (i, j) -> {
          if (wanted.test(i, j)) {
            found.add(new Difference(this, i, now, j));
          }
        });
    return found;
  }

  Rows rows() {
    return rows;
  }

  /** Returns this folder with other names. Those it did not have are entries not yet seen. */
  Folder withNames(NameList wanted) {
    return wanted.equals(names) ? this : new Folder(scope, unreadSince, rows.withNames(wanted));
  }

  boolean sameRules(Scope otherScope, long otherUnreadSince) {
    return scope.sameAs(otherScope) && unreadSince == otherUnreadSince;
  }
}
