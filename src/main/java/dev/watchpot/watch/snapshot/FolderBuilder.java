package dev.watchpot.watch.snapshot;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.watch.scope.Scope;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The next version of a {@link Folder}. It copies only once it is written to. Thread-safe. */
public final class FolderBuilder {
  private final Folder original;
  private final Folder base;

  @GuardedBy("this")
  private final BitSet removed = new BitSet(0);

  @GuardedBy("this")
  private @Nullable Rows written;

  public FolderBuilder(Folder original, NameList names) {
    this.original = original;
    base = original.withNames(names);
  }

  /** Returns the original with the new names, whose positions all methods here use. */
  public Folder base() {
    return base;
  }

  /** Returns whether the original has no entries. */
  public boolean wasEmpty() {
    return original.size() == 0;
  }

  public synchronized Entry get(int index) {
    return rows().get(index);
  }

  public synchronized void set(int index, Entry entry) {
    if (!rows().holds(index, entry)) {
      written = written == null ? base.rows().copy() : written;
      written.set(index, entry);
    }
  }

  public synchronized void setChild(int index, Folder child) {
    if (!child.equals(rows().child(index))) {
      set(index, get(index).withChild(child));
    }
  }

  public synchronized void remove(int index) {
    removed.set(index);
  }

  /** Returns whether any name or entry differs from the original's. */
  public synchronized boolean isTouched() {
    return written != null || !removed.isEmpty() || !base.equals(original);
  }

  /** Returns whether an entry is a subfolder that sweeps go into. */
  public synchronized boolean isSubfolder(int index) {
    return (rows().flags(index) & Scope.ENTERED) != 0 && !removed.get(index);
  }

  /** Returns the positions of the subfolders that sweeps go into. */
  public synchronized int[] subfolders() {
    Rows rows = rows();
    if (written == null && !base.hasSubfolders()) {
      return new int[0];
    }
    IntStream.Builder found = IntStream.builder();
    NameList names = base.names();
    for (int page = 0; page < names.pages(); page++) {
      for (int i = names.first(page);
          rows.mayHaveSubfolders(page) && i < names.first(page + 1);
          i++) {
        if (isSubfolder(i)) {
          found.add(i);
        }
      }
    }
    return found.build().toArray();
  }

  /** Returns the finished folder, which is the original itself if nothing came of the changes. */
  public synchronized Folder build(Scope scope, long unreadSince) {
    boolean sameRules = original.sameRules(scope, unreadSince);
    if (sameRules && !isTouched()) {
      return original;
    }
    Folder next =
        new Folder(scope, unreadSince, rows()).withNames(base.names().edited(List.of(), removed));
    if (next.names().equals(original.names())) {
      next.stamp(original.stamp());
    }
    return sameRules && next.size() == original.size() && original.differences(next).isEmpty()
        ? original
        : next;
  }

  /** Returns the finished folder, under the scope that it had. */
  public Folder build() {
    return build(original.scope(), original.unreadSince());
  }

  @GuardedBy("this")
  private Rows rows() {
    return written == null ? base.rows() : written;
  }
}
