package dev.watchpot.watch.scan;

import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.fs.MountTable;
import dev.watchpot.watch.fs.RecentStamps;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.time.Instant;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes one watch's snapshots. For one thread at a time. */
public final class Scanner {
  private static final Logger LOG = LoggerFactory.getLogger(Scanner.class);
  private static final int MAX_REPEATS = 3;

  /** A snapshot, and the paths in it that still show what was known before. */
  public record Result(Folder tree, Map<String, Fault> faults) {}

  private final Watch watch;
  private final Scope scope;
  private final Source source;
  private final WorkerPool workers;
  private final Timekeeper time;

  private final Hints hints;
  private Lister lister;
  private Instant lastWalk;
  private MountTable lastMounts = MountTable.NONE;

  private final Set<String> warnedOf = new HashSet<>();
  private Map<String, Fault> faults = Map.of();

  public Scanner(
      Watch watch, Scope scope, Source source, WorkerPool workers, Hints hints, Timekeeper time) {
    this.watch = watch;
    this.scope = scope;
    this.source = source;
    this.workers = workers;
    this.time = time;

    this.hints = hints;
    lister = new Lister(source, hints, time);
    lastWalk = time.now();
  }

  /** Reads the whole tree. */
  public Result sweep(Folder old) throws InterruptedException {
    return scan(old, Focus.EVERYTHING);
  }

  /**
   * Reads these paths and those that the kernel has hinted at. If hints were lost, it reads all.
   */
  public Result look(Folder old, Set<String> paths) throws InterruptedException {
    Folder tree = old;
    Set<String> wanted = new HashSet<>(paths);
    for (int repeats = 0; ; repeats++) {
      Optional<Set<String>> hinted = hints.take();
      if (hinted.isEmpty()) {
        return sweep(tree);
      }
      wanted.addAll(hinted.get());
      Result found = scan(tree, new Focus(wanted, faults.keySet()));
      if (repeats == MAX_REPEATS
          || !hints.areComplete()
          || !isAnyGone(wanted, tree, found.tree())) {
        return found;
      }
      // It may have been renamed since its hint came. The hint with its new name is then in the
      // queue.
      hints.catchUp();
      tree = found.tree();
      wanted.clear();
    }
  }

  private static boolean isAnyGone(Set<String> paths, Folder before, Folder after) {
    return paths.stream()
        .anyMatch(path -> after.find(path).isEmpty() && before.find(path).isPresent());
  }

  private Result scan(Folder old, Focus focus) throws InterruptedException {
    if (hints.takeLoss()) {
      // A new lister lists every folder again, and so asks for its hints again.
      lister = new Lister(source, hints, time);
    }
    Set<String> expected = faults.keySet();
    for (int repeats = 0; ; repeats++) {
      Instant began = time.now();
      var mounts = new MountCheck(source);
      var resolver = new EntryResolver(source, mounts, hints, watch.compare(), began);
      var walk =
          new Walk(source, lister, resolver, focus, workers.new Jobs(), workers.hangs(), began);
      Walk.Result found = walk.run(scope, old).orElse(null);
      // After a hang, the next walk leaves out the stuck path, and so gets further.
      if (found == null) {
        continue;
      }
      // If a share goes away in the middle of a walk, that looks like deletions, or like many
      // faults. So it walks again.
      if (repeats < MAX_REPEATS
          && (mounts.isOutdated() || !expected.containsAll(found.faults().keySet()))) {
        expected = found.faults().keySet();
        continue;
      }
      warnOfWrongDisk(mounts.bareFolders());

      lastWalk = began;
      lastMounts = mounts.mounts();
      time.sleep(found.recent().left(time.now()));
      hints.release(old, found.tree());
      return result(found.tree(), found.faults());
    }
  }

  private void warnOfWrongDisk(Map<String, Long> bareFolders) {
    warnedOf.retainAll(bareFolders.keySet());
    bareFolders.forEach(
        (path, mtime) -> {
          if (mtime >= lastWalk.toEpochMilli() - RecentStamps.LAG_MILLIS && warnedOf.add(path)) {
            LOG.warn(
                "[{}] something was written into {} while it is not mounted, so it is going to the wrong disk; move it away, and mount the right one",
                watch.name(),
                path);
          }
        });
  }

  private Result result(Folder tree, Map<String, Fault> found) {
    faults = found;
    Map<String, Fault> named = new TreeMap<>();
    found.forEach(
        (path, fault) -> {
          if (scope.baseOf(path).isPresent()) {
            named.put(path, fault);
          } else {
            // A fault above the watched paths is reported for each of them.
            scope.bases().stream()
                .filter(base -> Pathnames.within(base, path))
                .forEach(base -> named.put(base, fault));
          }
        });
    return new Result(tree, named);
  }

  /** Returns a quick way to see that nothing has changed since the last sweep, if there is one. */
  public Optional<IdleCheck> idleCheck(Folder tree) {
    return source.isNative() && faults.isEmpty() && hints.equals(Hints.NONE)
        ? IdleCheck.of(tree, lastMounts)
        : Optional.empty();
  }
}
