package dev.watchpot.scan;

import dev.watchpot.text.Keys;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot of a folder and all below it, in packed arrays. A watch's snapshot starts at the top
 * of the file system, where it holds only the names that lead to the watched paths.
 *
 * <p>Snapshots never change, and share whatever is the same. So to compare or save one costs only
 * what differs, and identity means "nothing here has changed".
 */
public final class Folder {
  /** The {@link #blindSince} of a folder whose news ends with its scope. */
  static final long NEVER = Long.MAX_VALUE;

  /** The scope that it was read under. A path outside that is not absent, just unknown. */
  final Scope scope;

  /** Of the unknown paths, those made since this time in milliseconds are news all the same. */
  final long blindSince;

  final NameList names;
  final long[] rows;
  final Column<Folder> children;
  final Column<Lead> leads;
  final Column<Content> contents;
  final boolean hasSubfolders;
  private final long entries;

  /** A cache: while the folder on disk has this stamp, it has these names. */
  volatile @Nullable Stamp listed;

  /** A folder's own times, as one scanner saw them. */
  record Stamp(Object scanner, long inode, long ctime, int ctimeNanos, long mtime, int mtimeNanos) {
    boolean isOf(Meta folder) {
      return inode == folder.inode
          && ctime == folder.ctime
          && ctimeNanos == folder.ctimeNanos
          && mtime == folder.mtime
          && mtimeNanos == folder.mtimeNanos;
    }
  }

  Folder(
      Scope scope,
      long blindSince,
      NameList names,
      long[] rows,
      Column<Folder> children,
      Column<Lead> leads,
      Column<Content> contents) {
    this.scope = scope;
    this.blindSince = blindSince;
    this.names = names;
    this.rows = rows;
    this.children = children;
    this.leads = leads;
    this.contents = contents;
    long count = 0;
    boolean any = false;
    for (int i = 0; i < names.size(); i++) {
      Folder child = children.get(i);
      any |= has(i, Meta.ENTERED);
      boolean watchedFolder = has(i, Meta.NAMED) && has(i, Meta.LISTED);
      count +=
          (has(i, Meta.REPORTED) && !watchedFolder ? 1 : 0) + (child == null ? 0 : child.entries);
    }
    entries = count;
    hasSubfolders = any;
  }

  /** Returns the snapshot before the first, against which everything is news, or nothing is. */
  public static Folder initial(boolean reportExisting) {
    return empty(Scope.NOTHING, reportExisting ? Long.MIN_VALUE : NEVER);
  }

  static Folder empty(Scope scope, long blindSince) {
    return new Folder(
        scope,
        blindSince,
        NameList.EMPTY,
        new long[0],
        Column.none(),
        Column.none(),
        Column.none());
  }

  /** Returns how many entries are reported on, not counting the watched folders themselves. */
  public long entries() {
    return entries;
  }

  public Scope scope() {
    return scope;
  }

  /** Returns the entry at {@code path}, if this is the top and has it. */
  public Optional<Entry> find(String path) {
    Entry entry = Entry.unseen(this);
    for (String name : Keys.split(path)) {
      entry = entry.child == null ? null : entry.child.entry(name);
      if (entry == null) {
        return Optional.empty();
      }
    }
    return Optional.of(entry);
  }

  /** Returns what is known of a subfolder that this one does not have. */
  Folder emptied() {
    return empty(scope, blindSince);
  }

  int size() {
    return names.size();
  }

  boolean has(int index, int flag) {
    return (Meta.flagsAt(rows, index) & flag) != 0;
  }

  /**
   * Returns whether an entry has this stat data, and leads nowhere else that could have changed.
   */
  boolean isJust(int index, Meta meta) {
    return meta.matches(rows, index) && !has(index, Meta.FOLLOWED) && leads.get(index) == null;
  }

  /** Returns whether it {@link #isJust} so and, if it is a subfolder, still has the same names. */
  boolean isCurrent(int index, Meta meta) {
    Folder child = children.get(index);
    Stamp stamp = child == null ? null : child.listed;
    return isJust(index, meta) && (child == null || (stamp != null && stamp.isOf(meta)));
  }

  @Nullable Entry entry(String name) {
    int index = names.indexOf(name);
    return index < 0 ? null : entry(index);
  }

  Entry entry(int index) {
    return new Entry(
        new Meta().load(rows, index), children.get(index), leads.get(index), contents.get(index));
  }

  /** Returns whether an entry here and one there are the same, with all that lies below them. */
  boolean sameEntry(int index, Folder other, int there) {
    return Arrays.equals(
            rows,
            index * Meta.LONGS,
            (index + 1) * Meta.LONGS,
            other.rows,
            there * Meta.LONGS,
            (there + 1) * Meta.LONGS)
        && Objects.equals(children.get(index), other.children.get(there))
        && Objects.equals(leads.get(index), other.leads.get(there))
        && Objects.equals(contents.get(index), other.contents.get(there));
  }

  /** Returns whether all but the subfolders' snapshots is the same. */
  boolean sameOwnData(Folder other) {
    return scope.sameAs(other.scope)
        && blindSince == other.blindSince
        && names.sameAs(other.names)
        && Arrays.equals(rows, other.rows)
        && leads.sameAs(other.leads)
        && contents.sameAs(other.contents);
  }

  /** Returns this folder with other names. Those it did not have are entries not yet seen. */
  Folder withNames(NameList wanted) {
    if (wanted.sameAs(names)) {
      return this;
    }
    int[] sources = new int[wanted.size()];
    long[] moved = new long[wanted.size() * Meta.LONGS];
    wanted.merge(
        names,
        (to, from) -> {
          if (to >= 0) {
            sources[to] = from;
            if (from >= 0) {
              System.arraycopy(rows, from * Meta.LONGS, moved, to * Meta.LONGS, Meta.LONGS);
            }
          }
        });
    return new Folder(
        scope,
        blindSince,
        wanted,
        moved,
        children.pick(sources),
        leads.pick(sources),
        contents.pick(sources));
  }
}
