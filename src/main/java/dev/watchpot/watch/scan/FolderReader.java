package dev.watchpot.watch.scan;

import dev.watchpot.api.Event;
import dev.watchpot.base.linux.Statx;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.fs.MountTable;
import dev.watchpot.watch.fs.RecentStamps;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.FolderBuilder;
import dev.watchpot.watch.snapshot.LinkTarget;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.NameList;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** Stats one folder's entries, and writes what differs into the folder's next version. */
final class FolderReader {
  private final Location location;
  private final Source.Node node;
  private final FolderBuilder builder;
  private final Folder base;
  private final EntryResolver resolver;
  private final WorkerPool.Hangs hangs;
  private final RecentStamps recent;
  private final Map<Integer, Fault> faults = new ConcurrentHashMap<>();
  private final boolean sameScope;

  /** Whether no entry is a mount point or has hung. Then no entry's name has to be decoded. */
  private final boolean plain;

  FolderReader(
      Location location,
      Source.Node node,
      FolderBuilder builder,
      EntryResolver resolver,
      WorkerPool.Hangs hangs,
      RecentStamps recent) {
    this.location = location;
    this.node = node;
    this.builder = builder;
    this.resolver = resolver;
    this.hangs = hangs;
    this.recent = recent;
    base = builder.base();
    sameScope = base.scope().sameAs(location.scope());
    plain =
        !location.hasMountsBelow()
            && !location.traits().has(Trait.AUTOMOUNTS)
            && !hangs.anyBelow(location);
  }

  /** Returns, by position, the entries that stay as they were known. */
  Map<Integer, Fault> faults() {
    return faults;
  }

  /**
   * Reads up to 32 entries in a row. Returns a bit for each that {@linkplain Folder#isCurrent is
   * current}.
   */
  int read(int from, int to, WorkerPool.Worker worker) throws IOException {
    worker.at(location);
    if (plain && builder.wasEmpty() && location.traits().has(Trait.FOLDER_STAMPS)) {
      readNew(from, to, worker);
      return 0;
    }
    boolean quick =
        plain && sameScope && !location.traits().has(Trait.REMOTE) && base.has(from, ~0);
    int current = quick ? node.current(base, -1, from, to) : 0;
    for (int i = from; i < to; i++) {
      if ((current >>> (i - from) & 1) == 0) {
        read(i, worker);
      }
    }
    return current;
  }

  /**
   * Reads entries of which nothing is known. In a first sweep it also notes which files have no
   * attributes, while the kernel still has them at hand, so that most need no second visit.
   */
  private void readNew(int from, int to, WorkerPool.Worker worker) throws IOException {
    Scope.Place place = location.place();
    List<Metadata> run = node.statRun(base.names(), from, to);
    // Only in a first sweep. Later, a new entry may have moved here, and its attributes must be
    // compared with the old ones.
    int bareUntil =
        base.scope().sameAs(Scope.NOTHING)
            ? from + node.countWithoutAttributes(base.names(), from, from + run.size())
            : from;
    int index = from;
    for (Metadata meta : run) {
      if (meta.is(Metadata.FILE)
          && (place.reportsEveryFile()
              || place.flags(base.names().name(index), Event.Kind.FILE) == Scope.REPORTED)) {
        addFile(index, meta, index < bareUntil);
      } else {
        worker.at(location, base.names(), index);
        apply(index, resolver.found(slot(index), meta));
      }
      index++;
    }
    for (; index < to; index++) {
      read(index, worker);
    }
  }

  private void addFile(int index, Metadata stat, boolean withoutAttributes) {
    boolean old = resolver.isOld(stat);
    if (!old) {
      recent.note(stat, location.traits());
    }
    Metadata meta = stat.with(Scope.REPORTED | location.traits().flagsOf(stat));
    // Attributes that are set within the clock tick of the ctime do not move it. So those of a file
    // that has just changed are read later.
    builder.set(
        index,
        new Entry(
            meta, null, null, null, old && withoutAttributes ? ExtendedAttributes.NONE : null));
  }

  /**
   * Checks a small folder without subfolders from its parent. That saves opening, checking and
   * closing it, and most folders are of this kind.
   */
  boolean isIdleLeaf(int index, Folder leaf, WorkerPool.Worker worker) {
    worker.at(location, base.names(), index);
    return !leaf.hasSubfolders()
        && leaf.size() <= Statx.LONGEST_RUN
        && (leaf.size() == 0
            || Integer.bitCount(node.current(base, index, 0, leaf.size())) == leaf.size());
  }

  /** It throws only if the whole folder is closed to us. */
  private void read(int index, WorkerPool.Worker worker) throws IOException {
    worker.at(location, base.names(), index);
    MountTable.Mount mount = plain ? null : resolver.mounts().at(slot(index).real());
    if (!plain && hangs.paths().contains(slot(index).path())) {
      faults.put(index, hangs.fault());
      return;
    }
    try {
      if (!plain && resolver.wantsAutomount(slot(index))) {
        node.automount(base.names(), index);
      }
      Metadata meta =
          node.stat(base.names(), index, mount == null ? location.traits() : mount.traits());
      if (mount != null || !sameScope || !base.isUnchanged(index, meta)) {
        apply(index, resolver.found(slot(index), meta));
      }
    } catch (NoSuchFileException e) {
      apply(index, resolver.missing(slot(index)));
    } catch (IOException e) {
      if (e instanceof AccessDeniedException && mount == null && isClosed()) {
        throw e;
      }
      faults.put(index, Fault.of(e));
    }
  }

  private void apply(int index, EntryResolver.Outcome outcome) {
    Entry entry = outcome.entry();
    if (outcome.fault() != null) {
      faults.put(index, outcome.fault());
    } else if (entry == null) {
      builder.remove(index);
    } else {
      update(index, entry);
    }
  }

  private void update(int index, Entry entry) {
    Entry old = base.entry(index);
    Metadata meta = entry.meta();
    LinkTarget target = entry.target();
    boolean same = base.matches(index, meta);
    boolean sameContent = entry.content() == null || entry.content().equals(old.content());
    if (same
        && sameContent
        && meta.flags() == old.meta().flags()
        && Objects.equals(target, old.target())) {
      return;
    }
    Traits traits =
        target == null ? location.traits() : resolver.mounts().holding(target.real()).traits();
    if (meta.has(Scope.REPORTED) && (!entry.isFolder() || traits.has(Trait.ATTRIBUTES))) {
      recent.note(meta, traits);
    }
    builder.set(
        index,
        same && sameContent
            ? entry.withContent(old.content()).withAttributes(old.attributes())
            : entry);
  }

  private boolean isClosed() {
    try {
      node.stat(NameList.DOT, 0, Traits.LOCAL);
      return false;
    } catch (IOException e) {
      return true;
    }
  }

  private EntryResolver.Slot slot(int index) {
    return new EntryResolver.Slot(location, base.names().name(index), base.entry(index));
  }
}
