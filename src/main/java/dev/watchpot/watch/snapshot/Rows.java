package dev.watchpot.watch.snapshot;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.watch.scope.Scope;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A folder's entries without their names, packed. They have the same pages as their {@link
 * NameList}. Versions of the folder share pages, so a change in a huge folder costs one page. Only
 * a {@link FolderBuilder} writes.
 */
final class Rows {

  /** The stat data that every page has until it is written to. */
  private static final long[] UNSEEN = new long[NameList.MAX_PAGE_SIZE * Metadata.LONGS];

  /** What an entry has beside its stat data. Most have none of it. */
  private record Parts(
      @Nullable Folder child,
      @Nullable LinkTarget target,
      @Nullable Content content,
      @Nullable ExtendedAttributes attributes) {
    static final Parts UNREAD = new Parts(null, null, null, null);
    static final Parts PLAIN = new Parts(null, null, null, ExtendedAttributes.NONE);

    static Parts of(Entry entry) {
      ExtendedAttributes attributes = entry.attributes();
      if (entry.child() != null
          || entry.target() != null
          || entry.content() != null
          || (attributes != null && !attributes.values().isEmpty())) {
        return new Parts(entry.child(), entry.target(), entry.content(), attributes);
      }
      return attributes == null ? UNREAD : PLAIN;
    }
  }

  private static final class Page {
    long[] stats;

    /** Stat data stays shared with the version before while only contents are added. */
    boolean sharesStats = true;

    final @Nullable Parts[] parts;

    /** The rows that may still write to it, until it is counted. */
    @Nullable Rows writer;

    long entries;
    boolean hasSubfolders;

    Page(long[] stats, @Nullable Parts[] parts, Rows writer) {
      this.stats = stats;
      this.parts = parts;
      this.writer = writer;
    }

    long[] ownStats() {
      if (sharesStats) {
        stats = Arrays.copyOf(stats, parts.length * Metadata.LONGS);
        sharesStats = false;
      }
      return stats;
    }
  }

  private final NameList names;
  private final Page[] pages;

  /** Makes rows for entries that have not been seen yet. */
  Rows(NameList names) {
    this(names, new Page[names.pages()]);
    for (int page = 0; page < pages.length; page++) {
      pages[page] = unseenPage(page);
    }
  }

  /** Makes rows from stat data that is packed already, and the entries that have the rest. */
  Rows(NameList names, long[] stats, List<Entry> entries) {
    this(names);
    for (int page = 0; page < pages.length; page++) {
      int first = names.first(page);
      pages[page].stats =
          Arrays.copyOfRange(stats, first * Metadata.LONGS, names.first(page + 1) * Metadata.LONGS);
      Arrays.setAll(pages[page].parts, i -> Parts.of(entries.get(first + i)));
    }
  }

  private Rows(NameList names, Page[] pages) {
    this.names = names;
    this.pages = pages;
  }

  /** Joins rows whose names follow each other. */
  static Rows join(List<Rows> parts) {
    return new Rows(
        NameList.join(parts.stream().map(Rows::names).toList()),
        parts.stream().flatMap(part -> Stream.of(part.pages)).toArray(Page[]::new));
  }

  NameList names() {
    return names;
  }

  Rows copy() {
    return new Rows(names, pages.clone());
  }

  /**
   * Returns the same entries under other names. A name that is new has an entry that has not been
   * seen.
   */
  Rows withNames(NameList wanted) {
    if (names.size() == 0 || wanted.size() == 0) {
      return new Rows(wanted);
    }
    var next = new Rows(wanted, new Page[wanted.pages()]);
    wanted.merge(
        names,
        (page, old) -> {
          next.pages[page] = pages[old];
          return true;
        },
        (to, from) -> {
          if (to >= 0) {
            next.copy(to, this, from);
          }
        });
    return next;
  }

  private Page unseenPage(int page) {
    return new Page(UNSEEN, new Parts[names.first(page + 1) - names.first(page)], this);
  }

  private void copy(int index, Rows other, int there) {
    int number = names.pageOf(index);
    pages[number] = pages[number] == null ? unseenPage(number) : pages[number];
    if (there >= 0) {
      System.arraycopy(
          other.stats(there),
          other.row(there) * Metadata.LONGS,
          pages[number].ownStats(),
          row(index) * Metadata.LONGS,
          Metadata.LONGS);
      pages[number].parts[row(index)] = other.parts(there);
    }
  }

  /** Ends the writing, and returns how many entries are reported on, here and below. */
  long seal() {
    long entries = 0;
    for (Page page : pages) {
      for (int i = 0; page.writer != null && i < page.parts.length; i++) {
        int flags = Metadata.flagsAt(page.stats, i);
        Folder child = requireNonNullElse(page.parts[i], Parts.UNREAD).child();
        boolean entered = (flags & Scope.ENTERED) != 0;
        boolean watchedFolder = (flags & Scope.NAMED) != 0 && (flags & Scope.LISTED) != 0;
        page.hasSubfolders |= entered;
        page.entries +=
            ((flags & Scope.REPORTED) != 0 && !watchedFolder ? 1 : 0)
                + (child != null && entered ? child.entries() : 0);
      }
      page.writer = null;
      entries += page.entries;
    }
    return entries;
  }

  /** Returns false only if a page is known to have no subfolder. */
  boolean mayHaveSubfolders(int page) {
    return pages[page].hasSubfolders || pages[page].writer != null;
  }

  boolean sharePage(int page, Rows other, int there) {
    return pages[page].equals(other.pages[there]);
  }

  Entry get(int index) {
    Parts own = parts(index);
    return new Entry(
        Metadata.load(stats(index), row(index)),
        own.child(),
        own.target(),
        own.content(),
        own.attributes());
  }

  void set(int index, Entry entry) {
    Page page = writable(index);
    if (!page.sharesStats || !entry.meta().isStored(page.stats, row(index))) {
      entry.meta().store(page.ownStats(), row(index));
    }
    page.parts[row(index)] = Parts.of(entry);
  }

  boolean holds(int index, Entry entry) {
    return entry.meta().isStored(stats(index), row(index))
        && Objects.equals(parts(index), Parts.of(entry));
  }

  /** Returns whether an entry is a regular file with no content noted, and with no attributes. */
  @SuppressWarnings("ReferenceEquality") // All such entries share one instance.
  boolean isPlainFile(int index) {
    return parts(index) == Parts.PLAIN
        && (Metadata.modeAt(stats(index), row(index)) & Metadata.TYPE) == Metadata.FILE;
  }

  long inode(int index) {
    return Metadata.inodeAt(stats(index), row(index));
  }

  int flags(int index) {
    return Metadata.flagsAt(stats(index), row(index));
  }

  boolean matches(int index, Metadata meta) {
    return meta.matches(stats(index), row(index));
  }

  @Nullable Folder child(int index) {
    return parts(index).child();
  }

  @Nullable LinkTarget target(int index) {
    return parts(index).target();
  }

  /** Returns whether an entry here and one there are the same, with all that lies below them. */
  boolean same(int index, Rows other, int there) {
    int from = row(index) * Metadata.LONGS;
    int otherFrom = other.row(there) * Metadata.LONGS;
    return Arrays.equals(
            stats(index),
            from,
            from + Metadata.LONGS,
            other.stats(there),
            otherFrom,
            otherFrom + Metadata.LONGS)
        && Objects.equals(parts(index), other.parts(there));
  }

  private Page writable(int index) {
    Page page = pages[names.pageOf(index)];
    if (!equals(page.writer)) {
      page = new Page(page.stats, page.parts.clone(), this);
      pages[names.pageOf(index)] = page;
    }
    return page;
  }

  /** Returns the stat data of the page that holds this entry. It may be longer than the page. */
  long[] stats(int index) {
    return pages[names.pageOf(index)].stats;
  }

  /** Returns an entry's position in its page. */
  private int row(int index) {
    return index - names.first(names.pageOf(index));
  }

  private Parts parts(int index) {
    Parts own = pages[names.pageOf(index)].parts[row(index)];
    return own == null ? Parts.UNREAD : own;
  }
}
