package dev.watchpot.watch.held;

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
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds out which files a process on this machine is still writing. For one thread at a time. */
public final class Writers {
  private static final Logger LOG = LoggerFactory.getLogger(Writers.class);

  private final Watch watch;
  private final Source source;
  private final WorkerPool workers;
  private final Hints hints;

  private final AtomicBoolean warnedOfShare = new AtomicBoolean();
  private final AtomicBoolean warnedOfLeases = new AtomicBoolean();

  public Writers(Watch watch, Source source, WorkerPool workers, Hints hints) {
    this.watch = watch;
    this.source = source;
    this.workers = workers;
    this.hints = hints;

    if (watch.waitForClose()) {
      MountTable mounts = source.mounts();
      watch.paths().forEach(path -> isOnShare(Pathnames.of(path), mounts));
    }
  }

  /** Returns those of these paths that are open for writing, or have changed since {@code seen}. */
  Set<String> among(Set<String> paths, Folder seen) throws InterruptedException {
    if (paths.isEmpty() || !watch.waitForClose()) {
      return Set.of();
    }
    MountTable mounts = source.mounts();
    Map<String, Metadata> files = new HashMap<>();
    for (String path : paths) {
      seen.find(path)
          .map(Entry::meta)
          .filter(meta -> meta.is(Metadata.FILE) && !isOnShare(path, mounts))
          .ifPresent(meta -> files.put(path, meta));
    }
    hints.catchUp();
    Set<String> hanging = workers.hangs().paths();
    Set<String> open = ConcurrentHashMap.newKeySet();
    WorkerPool.Jobs jobs = workers.new Jobs();
    jobs.add(
        Traits.LOCAL,
        worker ->
            files.forEach(
                (path, meta) -> {
                  worker.at(() -> path);
                  if (Pathnames.withinAny(path, hanging)
                      || isWritten(path, meta, hints.isOpen(path))) {
                    open.add(path);
                  }
                }));
    return jobs.run() ? open : files.keySet();
  }

  private boolean isWritten(String path, Metadata seen, boolean heard) {
    try (Source.Node file = source.open(path)) {
      // The kernel is asked with a lease, and that would fail a writer who opens without waiting.
      // So it is never asked about a file that is still changing.
      if (!seen.sameVersion(file.stat(Traits.LOCAL).with(seen.flags()))) {
        return true;
      }
      Optional<Boolean> answer = file.isOpenForWriting();
      if (answer.isEmpty() && source.isNative() && !warnedOfLeases.getAndSet(true)) {
        LOG.warn(
            "[{}] the kernel does not say whether {} is open for writing, so wait-for-close may take a file too early or too late; give Watchpot CAP_LEASE, as the manual's recipe for uploads shows",
            watch.name(),
            path);
      }
      return answer.orElse(heard);
    } catch (AccessDeniedException e) {
      return heard;
    } catch (IOException e) {
      // A file that is out of reach may well be open. One that has gone is found so by the sweep.
      return true;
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
}
