package dev.watchpot.watch.packages;

import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.pending.PackageVerdict;
import dev.watchpot.watch.pending.PendingChange;
import dev.watchpot.watch.snapshot.Folder;
import java.util.List;

/** Checks one watch's changes against the installed packages. For the monitor's thread. */
public interface PackageChecker {

  /** Returns whether a package manager holds its lock. */
  boolean isManagerAtWork() throws InterruptedException;

  /** Returns whether a path has a name that package managers give to their temporary files. */
  boolean isTemporary(String path);

  /**
   * Returns a result for each change, in their order, by the database as it is now. A change may be
   * asked about again, even after its file has changed once more.
   *
   * @param tree the snapshot that the changes lead to
   */
  List<PackageVerdict> check(List<Change> changes, Folder tree) throws InterruptedException;

  /**
   * Returns changes that have their verdicts, with the run of the package manager that each was
   * made in. This reads more than {@link #check} does, so it is for changes that are about to be
   * reported.
   */
  default List<PendingChange> addRuns(List<PendingChange> changes, Folder tree)
      throws InterruptedException {
    return changes;
  }

  /**
   * Notes that every change which this watch has seen is reported, after its first sweep and after
   * each later one that had changes. What was kept only to judge those can go.
   */
  void caughtUp() throws InterruptedException;
}
