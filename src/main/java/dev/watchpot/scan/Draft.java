package dev.watchpot.scan;

import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The next version of a {@link Folder}. It copies only what is written to. Thread-safe. */
final class Draft {
  /** The original with the new names, whose positions all methods here use. */
  final Folder base;

  private final Folder original;
  private long @Nullable [] rows;
  private Column<Folder> children;
  private Column<Lead> leads;
  private Column<Content> contents;
  private @Nullable BitSet removed;

  Draft(Folder original, NameList names) {
    this.original = original;
    base = original.withNames(names);
    children = base.children;
    leads = base.leads;
    contents = base.contents;
  }

  synchronized void set(int index, Entry entry) {
    if (rows == null) {
      rows = base.rows.clone();
    }
    entry.meta.store(rows, index);
    setChild(index, entry.child);
    leads = with(leads, base.leads, index, entry.lead);
    setContent(index, entry.content);
  }

  synchronized void setChild(int index, @Nullable Folder child) {
    children = with(children, base.children, index, child);
  }

  synchronized void setContent(int index, @Nullable Content content) {
    contents = with(contents, base.contents, index, content);
  }

  synchronized void remove(int index) {
    removed = removed == null ? new BitSet() : removed;
    removed.set(index);
  }

  /** Returns whether any name or stat data differs from the original's. */
  synchronized boolean isTouched() {
    return rows != null || removed != null || !base.equals(original);
  }

  /** Returns the folder as it stands, with the removed entries still in their positions. */
  synchronized Folder current() {
    boolean same =
        rows == null
            && children.equals(base.children)
            && leads.equals(base.leads)
            && contents.equals(base.contents);
    return same
        ? base
        : new Folder(
            base.scope,
            base.blindSince,
            base.names,
            rows == null ? base.rows : rows,
            children,
            leads,
            contents);
  }

  synchronized boolean isRemoved(int index) {
    return removed != null && removed.get(index);
  }

  /** Returns the finished folder, which is the original itself if nothing came of the changes. */
  synchronized Folder build(Scope scope, long blindSince) {
    Folder next =
        removed == null
            ? current()
            : current().withNames(NameList.of(base.names.select(i -> !isRemoved(i))));
    if (!next.scope.equals(scope) || next.blindSince != blindSince) {
      next =
          new Folder(
              scope, blindSince, next.names, next.rows, next.children, next.leads, next.contents);
    }
    if (next.equals(original)
        || (next.sameOwnData(original) && next.children.sameAs(original.children))) {
      return original;
    }
    if (next.names.equals(original.names)) {
      next.listed = original.listed;
    }
    return next;
  }

  /** Returns the finished folder, under the scope that it had. */
  Folder build() {
    return build(original.scope, original.blindSince);
  }

  private <T> Column<T> with(Column<T> column, Column<T> shared, int index, @Nullable T value) {
    if (Objects.equals(column.get(index), value)) {
      return column;
    }
    Column<T> own = column.equals(shared) ? column.copy(base.size()) : column;
    own.set(index, value);
    return own;
  }
}
