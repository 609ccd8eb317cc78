package dev.watchpot.scan;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import dev.watchpot.linux.Mounts;
import dev.watchpot.text.Keys;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The reading of one folder in one pass: its names, then its entries, then its subfolders. Each
 * step is a job for the {@link Crew}, and whoever finishes last hands the snapshot to the parent.
 */
final class Visit {
  /** Counted from the top of the file system. It bounds every recursion over a snapshot. */
  static final int DEPTH_LIMIT = 1_200;

  private static final int LOCAL_SLICE = 2_048;
  private static final int REMOTE_SLICE = 8;
  private static final int MOST_TRIES = 3;

  /** Longer than any local file system's tick. */
  private static final int STAMP_SECONDS = 3;

  /** Where a folder is: by its watched name, without links, and on what. */
  record Site(String path, String real, Mounts.Nature nature, boolean listed, long inode) {}

  final Pass pass;
  final Site site;
  private final @Nullable Visit parent;
  private final int index;
  private final int depth;
  private final Folder old;

  /** Whether all below is read too, rather than just what is hinted. */
  final boolean deep;

  private final AtomicInteger unfinished = new AtomicInteger(1);
  private Scope.@Nullable Place place;
  private @Nullable Draft draft;
  private Folder.@Nullable Stamp stamp;
  private volatile @Nullable IOException failure;
  private int tries;

  Visit(Pass pass, @Nullable Visit parent, int index, Site site, Folder old, boolean deep) {
    this.pass = pass;
    this.parent = parent;
    this.index = index;
    this.site = site;
    this.old = old;
    this.deep = deep || !old.scope.sameAs(pass.scope);
    depth = parent == null ? 0 : parent.depth + 1;
  }

  /** An idle sweep never asks, and so matches no patterns. */
  synchronized Scope.Place place() {
    if (place == null) {
      place =
          parent == null
              ? pass.scope.place(site.path())
              : parent.place().child(Keys.name(site.path()));
    }
    return place;
  }

  /** Returns whether to follow a link to {@code target} would lead back here. */
  boolean wouldLoop(String target) {
    for (Visit at = this; at != null && at.site.listed(); at = at.parent) {
      if (Keys.within(at.site.real(), target)) {
        return true;
      }
    }
    return false;
  }

  void begin(Crew.Worker worker) {
    if (pass.shift.isAbandoned()) {
      return;
    }
    Source.Node node = null;
    try {
      worker.at(site.path());
      node = pass.source.open(site.real());
      draft = new Draft(old, readsAll() ? names(node, worker) : old.names);
    } catch (IOException e) {
      failure = e;
      if (node != null) {
        node.close();
      }
      finish();
      return;
    }
    share(new Examiner(this, node, draft), node, worker);
  }

  private boolean readsAll() {
    return deep || pass.hinted.contains(site.path());
  }

  private NameList names(Source.Node node, Crew.Worker worker) throws IOException {
    if (site.listed()) {
      stamp = stamp(node, worker);
      if (site.nature() == Mounts.Nature.LOCAL && parent != null && stamp.inode() != site.inode()) {
        throw new NoSuchFileException(site.path(), null, "replaced since its parent was read");
      }
      if (stamp.equals(old.listed)) {
        return old.names;
      }
    }
    if (pass.hints != null) {
      // Before listing, so that no change falls between the two.
      pass.hints.cover(site.path(), node.alias());
    }
    return new Listing(this, old).read(node, worker);
  }

  private Folder.Stamp stamp(Source.Node node, Crew.Worker worker) throws IOException {
    Meta own = worker.meta;
    worker.at(site.path());
    node.stat(site.nature().isRemote(), own);
    return new Folder.Stamp(
        pass.scanner, own.inode, own.ctime, own.ctimeNanos, own.mtime, own.mtimeNanos);
  }

  /** Has the entries examined, by several workers if there are many or each is a round trip. */
  private void share(Examiner examiner, Source.Node node, Crew.Worker worker) {
    boolean remote = site.nature().isRemote();
    int[] chosen = readsAll() ? null : positionsOfHints();
    int count = chosen == null ? requireNonNull(draft).base.size() : chosen.length;
    int slice = remote ? REMOTE_SLICE : LOCAL_SLICE;
    var slices = new AtomicInteger(Math.max(1, (count + slice - 1) / slice));
    ObjIntConsumer<Crew.Worker> job =
        (hand, from) -> {
          try {
            if (failure == null && chosen == null) {
              examiner.examine(from, Math.min(count, from + slice), hand);
            }
            for (int i = from; chosen != null && i < Math.min(count, from + slice); i++) {
              examiner.examine(chosen[i], chosen[i] + 1, hand);
            }
          } catch (IOException e) {
            failure = e;
          }
          pass.entriesRead.addAndGet(Math.min(slice, count - from));
          if (slices.decrementAndGet() == 0) {
            conclude(examiner, node, hand);
          }
        };
    for (int start = slice; start < count; start += slice) {
      int from = start;
      pass.shift.add(remote, hand -> job.accept(hand, from));
    }
    job.accept(worker, 0);
  }

  private int[] positionsOfHints() {
    return pass.waysToHints(site.path()).stream()
        .mapToInt(old.names::indexOf)
        .filter(i -> i >= 0)
        .toArray();
  }

  private void conclude(Examiner examiner, Source.Node node, Crew.Worker worker) {
    boolean torn = false;
    try (node) {
      // A rename between the listing and the stats would look like a deletion.
      torn =
          failure == null
              && stamp != null
              && requireNonNull(draft).isTouched()
              && ++tries < MOST_TRIES
              && !stamp.equals(stamp(node, worker));
    } catch (IOException e) {
      failure = e;
    }
    if (torn) {
      pass.shift.add(site.nature().isRemote(), this::begin);
      return;
    }
    if (failure == null) {
      pass.faults.putAll(examiner.faults());
      descend(requireNonNull(draft), examiner);
    }
    finish();
  }

  private void descend(Draft read, Examiner examiner) {
    Folder now = read.current();
    for (int i = 0; i < now.size(); i++) {
      if (!now.has(i, Meta.ENTERED) || read.isRemoved(i) || examiner.isIdle(i)) {
        continue;
      }
      String name = now.names.name(i);
      String path = Keys.child(site.path(), name);
      boolean whole = deep || !now.sameEntry(i, read.base, i) || pass.retried.contains(path);
      if (examiner.faults().containsKey(path)
          || !(whole || pass.waysToHints(site.path()).contains(name))) {
        continue;
      }
      Folder known = requireNonNullElseGet(now.children.get(i), old::emptied);
      var visit = new Visit(pass, this, i, siteOf(now.entry(i), path), known, whole);
      unfinished.incrementAndGet();
      if (depth < DEPTH_LIMIT) {
        pass.shift.add(visit.site.nature().isRemote(), visit::begin);
      } else {
        visit.failure =
            new AccessDeniedException(path, null, "more than " + DEPTH_LIMIT + " levels deep");
        visit.finish();
      }
    }
  }

  private Site siteOf(Entry folder, String path) {
    Lead lead = folder.lead;
    String real =
        lead != null
            ? lead.real()
            : site.real().equals(site.path()) ? path : Keys.child(site.real(), Keys.name(path));
    Mounts.Nature nature = lead == null ? site.nature() : pass.mounts.holding(real).nature();
    return new Site(path, real, nature, folder.meta.has(Meta.LISTED), folder.meta.inode);
  }

  private void finish() {
    for (Visit at = this; at != null && at.unfinished.decrementAndGet() == 0; at = at.parent) {
      if (at.parent == null) {
        pass.result = at.result();
      } else {
        requireNonNull(at.parent.draft).setChild(at.index, at.result());
      }
    }
  }

  private Folder result() {
    IOException failed = failure;
    if (failed != null) {
      // A folder that vanished under us is no fault: the next sweep finds out what became of it.
      if (!NioSource.leadsNowhere(failed)) {
        pass.faults.put(site.path(), Fault.of(failed));
      }
      return old.size() > 0 || old.scope.sameAs(pass.scope) || old.blindSince != Folder.NEVER
          ? old
          : pass.blind(old);
    }
    Folder folder = requireNonNull(draft).build(pass.scope, Folder.NEVER);
    if (stamp != null && !stamp.equals(folder.listed)) {
      boolean trusted =
          pass.source.stampsFolders()
              && site.nature() == Mounts.Nature.LOCAL
              && stamp.ctime() < pass.began.getEpochSecond() - STAMP_SECONDS;
      folder.listed = trusted ? stamp : null;
    }
    return folder;
  }
}
