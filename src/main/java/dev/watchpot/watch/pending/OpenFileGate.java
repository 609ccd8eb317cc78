package dev.watchpot.watch.pending;

import static java.time.Duration.ofMillis;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.stream.Collectors.joining;

import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.fs.MountTable;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.Trees;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** With {@code wait-for-close}, holds the files that a process on this machine is still writing. */
public final class OpenFileGate implements Gate {
  /**
   * A file must be still for this long before the kernel is asked about it. The question takes a
   * lease, and a writer that opens the file just then, without blocking, would fail.
   */
  public static final Duration MIN_STILLNESS = ofMillis(250);

  private static final long ASK_AGAIN_NANOS = MILLISECONDS.toNanos(200);
  private static final int MAX_NAMED = 10;
  private static final Logger LOG = LoggerFactory.getLogger(OpenFileGate.class);

  private final Watch watch;
  private final Source source;
  private final WorkerPool workers;
  private final Hints hints;
  private final SettleGate settle;

  private final AtomicBoolean warnedOfShare = new AtomicBoolean();
  private final AtomicBoolean warnedOfLeases = new AtomicBoolean();
  private volatile String lastWaitedFor = "";

  public OpenFileGate(
      Watch watch, Source source, WorkerPool workers, Hints hints, SettleGate settle) {
    this.settle = settle;
    this.watch = watch;
    this.source = source;
    this.workers = workers;
    this.hints = hints;

    MountTable mounts = source.mounts();
    watch.paths().forEach(path -> isOnShare(Pathnames.of(path), mounts));
  }

  @Override
  public void check(Batch batch) throws InterruptedException {
    MountTable mounts = source.mounts();
    List<PendingChange> files =
        batch.changes().stream()
            .filter(
                one ->
                    one.change().after() != null && one.change().entry().meta().is(Metadata.FILE))
            .filter(one -> !one.state().reason().keepsVersion() && !settle.isOverdue(one.state()))
            .filter(one -> !isOnShare(one.path(), mounts))
            .toList();
    List<PendingChange> open = files.isEmpty() ? files : openAmong(files);
    for (PendingChange file : open) {
      batch.hold(file, settle.whileOpen(file.state(), ASK_AGAIN_NANOS));
    }
    warnOfLoss(
        open.stream()
            .filter(file -> !batch.mayWait(file))
            .map(PendingChange::path)
            .distinct()
            .toList());
  }

  /** If a call hangs, all count as open. */
  private List<PendingChange> openAmong(List<PendingChange> files) throws InterruptedException {
    hints.catchUp();
    Set<String> hanging = workers.hangs().paths();
    List<PendingChange> open = new ArrayList<>();
    WorkerPool.Jobs jobs = workers.new Jobs();
    jobs.add(
        Traits.LOCAL,
        worker -> {
          for (PendingChange file : files) {
            worker.at(file::path);
            if (Pathnames.withinAny(file.path(), hanging)
                || isWritten(file.path(), file.change().entry().meta())) {
              open.add(file);
            }
          }
        });
    return jobs.run() ? open : files;
  }

  /**
   * The file is checked twice. A file that is still changing must not get a lease. And a writer may
   * have added to the file and closed it since the sweep saw it.
   */
  private boolean isWritten(String path, Metadata seen) {
    try (Source.Node file = source.open(path)) {
      return hasChanged(file, seen) || isOpen(file, path) || hasChanged(file, seen);
    } catch (AccessDeniedException e) {
      return hints.isOpen(path);
    } catch (IOException e) {
      // A file that is out of reach may well be open. If it has gone, the next look finds that.
      return true;
    }
  }

  private static boolean hasChanged(Source.Node file, Metadata seen) throws IOException {
    return !seen.sameVersion(file.stat(Traits.LOCAL).with(seen.flags()));
  }

  private boolean isOpen(Source.Node file, String path) throws IOException {
    try {
      Optional<Boolean> answer = file.isOpenForWriting();
      if (answer.isEmpty() && source.isNative() && !warnedOfLeases.getAndSet(true)) {
        LOG.warn(
            "[{}] the kernel does not say whether {} is open for writing, so wait-for-close may take a file too early or too late; give Watchpot CAP_LEASE, as the manual's recipe for uploads shows",
            watch.name(),
            path);
      }
      return answer.orElseGet(() -> hints.isOpen(path));
    } catch (AccessDeniedException e) {
      return hints.isOpen(path);
    }
  }

  private void warnOfLoss(List<String> paths) {
    if (!paths.isEmpty()) {
      LOG.warn(
          "[{}] no longer watched, and not reported since a writer is still at work: {}{}",
          watch.name(),
          paths.stream().limit(MAX_NAMED).collect(joining(", ")),
          paths.size() > MAX_NAMED ? " and " + (paths.size() - MAX_NAMED) + " more" : "");
    }
  }

  private boolean isOnShare(String path, MountTable mounts) {
    MountTable.Mount mount = mounts.holding(path);
    boolean share = mount.traits().has(Trait.REMOTE);
    if (share && !warnedOfShare.getAndSet(true)) {
      LOG.warn(
          "[{}] closes cannot be seen on the share {}, so settle alone decides there",
          watch.name(),
          mount.point().path());
    }
    return share;
  }

  /**
   * Returns whether a file that has not changed is open for writing. Its writer may have begun
   * before Watchpot did.
   */
  public boolean isAnyOpen(Folder tree) throws InterruptedException {
    MountTable mounts = source.mounts();
    var found = new AtomicBoolean();
    WorkerPool.Jobs jobs = workers.new Jobs();
    jobs.add(
        Traits.LOCAL,
        worker -> {
          for (Trees.Versions each : Trees.changedFolders(null, tree)) {
            Folder folder = requireNonNull(each.after());
            for (int i = 0; i < folder.size(); i++) {
              Entry entry = folder.entry(i);
              String path = Pathnames.child(each.path(), folder.names().name(i));
              worker.at(() -> path);
              if (entry.isSeen()
                  && entry.meta().is(Metadata.FILE)
                  && !isOnShare(path, mounts)
                  && isWritten(path, entry.meta())) {
                found.set(true);
                logWaitFor(path);
                return;
              }
            }
          }
        });
    return !jobs.run() || found.get();
  }

  private void logWaitFor(String path) {
    if (!path.equals(lastWaitedFor)) {
      lastWaitedFor = path;
      LOG.info("[{}] waiting for {} to be closed; settle-max limits this wait", watch.name(), path);
    }
  }
}
