package dev.watchpot.watch.scan;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import dev.watchpot.api.Event;
import dev.watchpot.base.linux.Statx;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.fs.NioSource;
import dev.watchpot.watch.fs.RecentStamps;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.FolderBuilder;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.NameList;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.time.Instant;
import java.util.BitSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** One pass over a tree, shared out among workers folder by folder. */
final class Walk {
  /** Counted from the top of the file system. It bounds every recursion over a snapshot. */
  static final int DEPTH_LIMIT = 1_200;

  private static final int LOCAL_SLICE = 2_048;
  private static final int REMOTE_SLICE = 8;
  private static final int MAX_TRIES = 3;

  /** The next snapshot, the paths in it that stay as they were known, and its newest stamps. */
  record Result(Folder tree, Map<String, Fault> faults, RecentStamps recent) {}

  private final Source source;
  private final Lister lister;
  private final EntryResolver resolver;
  private final Focus focus;
  private final WorkerPool.Jobs jobs;
  private final WorkerPool.Hangs hangs;
  private final Instant began;
  private final RecentStamps recent = new RecentStamps();
  private final Map<String, Fault> faults = new ConcurrentHashMap<>();

  private volatile @Nullable Folder tree;

  Walk(
      Source source,
      Lister lister,
      EntryResolver resolver,
      Focus focus,
      WorkerPool.Jobs jobs,
      WorkerPool.Hangs hangs,
      Instant began) {
    this.source = source;
    this.lister = lister;
    this.resolver = resolver;
    this.focus = focus;
    this.jobs = jobs;
    this.hangs = hangs;
    this.began = began;
  }

  /** Returns nothing if a call has hung. */
  Optional<Result> run(Scope scope, Folder old) throws InterruptedException {
    if (hangs.paths().contains(Pathnames.TOP)) {
      return Optional.of(new Result(old, Map.of(Pathnames.TOP, hangs.fault()), recent));
    }
    jobs.add(Traits.LOCAL, new Visit(null, 0, Location.top(scope, resolver.mounts()), old)::begin);
    return jobs.run()
        ? Optional.of(new Result(requireNonNull(tree), faults, recent))
        : Optional.empty();
  }

  /** A folder's times move with its names, which is no reason to read all below it. */
  private static boolean isSameFolder(Entry before, Entry after) {
    Metadata old = before.meta();
    Metadata now = after.meta();
    return old.inode() == now.inode()
        && old.birth() == now.birth()
        && old.mode() == now.mode()
        && old.flags() == now.flags()
        && Objects.equals(before.target(), after.target());
  }

  /**
   * One folder: its names, its entries, then its subfolders. When the last subfolder is done, the
   * result goes to the parent.
   */
  private final class Visit {
    private final @Nullable Visit parent;
    private final int index;
    private final int depth;
    private final Location location;
    private final Folder old;

    /** Whether all below is read too, rather than just what is in focus. */
    private final boolean deep;

    /** The subfolders that need no visit. Guarded by this. */
    private final BitSet idle = new BitSet(0);

    private final AtomicInteger unfinished = new AtomicInteger(1);
    private FolderBuilder builder;
    private Folder.@Nullable Stamp stamp;
    private volatile @Nullable IOException failure;
    private int tries;
    private boolean listed;

    Visit(@Nullable Visit parent, int index, Location location, Folder old) {
      this.parent = parent;
      this.index = index;
      this.location = location;
      this.old = old;
      builder = new FolderBuilder(old, old.names());
      depth = parent == null ? 0 : parent.depth + 1;
      deep =
          (parent == null
                  ? focus.trees().contains(Pathnames.TOP)
                  : parent.readsAllOf(index, location))
              || !old.scope().sameAs(location.scope());
    }

    void begin(WorkerPool.Worker worker) {
      begin(null, worker);
    }

    private void begin(@Nullable SharedNode above, WorkerPool.Worker worker) {
      Source.Node node = null;
      try (above) {
        if (jobs.isAbandoned()) {
          return;
        }
        worker.at(location);
        node = above == null ? source.open(location.real()) : above.child(location.name());
        builder = new FolderBuilder(old, names(node, worker));
      } catch (IOException e) {
        failure = e;
        IOUtils.closeQuietly(node);
        finish();
        return;
      }
      share(new FolderReader(location, node, builder, resolver, hangs, recent), node, worker);
    }

    private boolean readsAllOf(int subfolder, Location below) {
      return deep
          || focus.trees().contains(below.path())
          || !isSameFolder(builder.base().entry(subfolder), builder.get(subfolder));
    }

    private NameList names(Source.Node node, WorkerPool.Worker worker) throws IOException {
      if (!deep && !focus.parents().contains(location.path())) {
        return old.names();
      } else if (!deep && lister.goesByHints(location, old)) {
        return old.names()
            .with(
                focus.namesIn(location.path()).stream()
                    .filter(name -> Lister.matters(location, name, Event.Kind.DIRECTORY))
                    .toList());
      }
      listed = true;
      if (location.isListed() || location.traits().has(Trait.CACHED_LISTINGS)) {
        stamp = lister.stamp(location, node, worker);
        if (location.traits().has(Trait.FOLDER_STAMPS)
            && location.traits().has(Trait.LASTING_INODES)
            && parent != null
            && stamp.inode() != parent.builder.get(index).meta().inode()) {
          throw new NoSuchFileException(
              location.path(), null, "replaced since its parent was read");
        } else if (location.isListed() && stamp.equals(old.stamp())) {
          return old.names();
        }
      }
      return lister.list(location, node, old, worker);
    }

    /** Has the entries read, by several workers if there are many or each is a round trip. */
    private void share(FolderReader reader, Source.Node node, WorkerPool.Worker worker) {
      int[] chosen = deep ? null : positionsInFocus();
      int count = chosen == null ? builder.base().size() : chosen.length;
      int slice = location.traits().has(Trait.REMOTE) ? REMOTE_SLICE : LOCAL_SLICE;
      var slices = new AtomicInteger(Math.max(1, (count + slice - 1) / slice));
      ObjIntConsumer<WorkerPool.Worker> job =
          (own, from) -> {
            read(reader, chosen, from, Math.min(count, from + slice), own);
            if (slices.decrementAndGet() == 0) {
              conclude(reader, chosen, node, own);
            }
          };
      for (int start = slice; start < count; start += slice) {
        int from = start;
        jobs.add(location.traits(), other -> job.accept(other, from));
      }
      job.accept(worker, 0);
    }

    private int[] positionsInFocus() {
      Folder base = builder.base();
      IntStream unseen =
          !listed || base.equals(old)
              ? IntStream.empty()
              : IntStream.range(0, base.size()).filter(i -> !base.has(i, ~0));
      return IntStream.concat(
              focus.namesIn(location.path()).stream()
                  .mapToInt(base.names()::indexOf)
                  .filter(i -> i >= 0),
              unseen)
          .distinct()
          .toArray();
    }

    private void read(
        FolderReader reader, int @Nullable [] chosen, int from, int to, WorkerPool.Worker worker) {
      int step = chosen == null ? Statx.LONGEST_RUN : 1;
      try {
        for (int i = from; i < to && failure == null && !jobs.isAbandoned(); i += step) {
          int start = chosen == null ? i : chosen[i];
          int current = reader.read(start, start + Math.min(step, to - i), worker);
          for (; deep && builder.base().hasSubfolders() && current != 0; current &= current - 1) {
            checkLeaf(reader, start + Integer.numberOfTrailingZeros(current), worker);
          }
        }
      } catch (IOException e) {
        failure = e;
      }
      jobs.count(to - from);
    }

    private void checkLeaf(FolderReader reader, int position, WorkerPool.Worker worker) {
      Folder leaf = builder.base().child(position);
      if (leaf != null && lister.hasListed(leaf) && reader.isIdleLeaf(position, leaf, worker)) {
        synchronized (this) {
          idle.set(position);
        }
      }
    }

    private void conclude(
        FolderReader reader, int @Nullable [] chosen, Source.Node node, WorkerPool.Worker worker) {
      try (var shared = new SharedNode(node)) {
        // A rename between the listing and the stats would look like a deletion.
        if (failure == null
            && stamp != null
            && builder.isTouched()
            && ++tries < MAX_TRIES
            && !stamp.equals(lister.stamp(location, node, worker))) {
          jobs.add(location.traits(), this::begin);
          return;
        }
        if (failure == null) {
          reader.faults().forEach(this::keep);
          for (int subfolder : chosen == null ? builder.subfolders() : chosen) {
            if (builder.isSubfolder(subfolder)
                && !idle.get(subfolder)
                && !reader.faults().containsKey(subfolder)) {
              descend(subfolder, shared);
            }
          }
        }
      } catch (IOException e) {
        failure = e;
      }
      finish();
    }

    private void keep(int position, Fault fault) {
      faults.put(Pathnames.child(location.path(), builder.base().names().name(position)), fault);
      Entry known = builder.get(position);
      if (!known.isSeen() && known.child() == null) {
        builder.set(position, Entry.unseen(old.unread(began)));
      }
    }

    private void descend(int subfolder, SharedNode node) {
      String name = builder.base().names().name(subfolder);
      Entry entry = builder.get(subfolder);
      Location below = location.child(name, entry, resolver.mounts());
      if (readsAllOf(subfolder, below) || focus.namesIn(location.path()).contains(name)) {
        var visit =
            new Visit(this, subfolder, below, requireNonNullElseGet(entry.child(), old::emptied));
        unfinished.incrementAndGet();
        if (depth < DEPTH_LIMIT) {
          SharedNode above = below.isDeep() ? node.share() : null;
          jobs.add(below.traits(), worker -> visit.begin(above, worker));
        } else {
          visit.failure =
              new AccessDeniedException(null, null, "more than " + DEPTH_LIMIT + " levels deep");
          visit.finish();
        }
      }
    }

    private void finish() {
      for (Visit at = this; at != null && at.unfinished.decrementAndGet() == 0; at = at.parent) {
        if (at.parent == null) {
          tree = at.result();
        } else {
          at.parent.builder.setChild(at.index, at.result());
        }
      }
    }

    private Folder result() {
      IOException failed = failure;
      if (failed != null) {
        // A folder that has just vanished is no fault, since the next sweep finds out what became
        // of it. But a share may go on listing a folder that it refuses to open.
        if (!NioSource.leadsNowhere(failed)) {
          faults.put(location.path(), Fault.of(failed));
        } else if (location.traits().has(Trait.REMOTE)) {
          faults.put(location.path(), MountCheck.denied(location.real()));
        }
        return old.size() > 0 || old.scope().sameAs(location.scope()) ? old : old.unread(began);
      }
      Folder folder = builder.build(location.scope(), Folder.NEVER);
      if (stamp != null) {
        lister.remember(folder, stamp, location, began);
      }
      return folder;
    }
  }
}
