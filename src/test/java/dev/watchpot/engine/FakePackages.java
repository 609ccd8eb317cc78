package dev.watchpot.engine;

import dev.watchpot.api.PackageCheck;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.packages.PackageChecker;
import dev.watchpot.watch.pending.PackageVerdict;
import dev.watchpot.watch.snapshot.Folder;
import java.util.List;
import java.util.Optional;

/** A package manager that is at work when the test says so. About a third of the paths match. */
final class FakePackages implements PackageChecker {
  volatile boolean locked;

  /** Another number makes other paths match. */
  volatile int database;

  @Override
  public boolean isManagerAtWork() {
    return locked;
  }

  @Override
  public boolean isTemporary(String path) {
    return path.contains(".tmp");
  }

  @Override
  public List<PackageVerdict> check(List<Change> changes, Folder tree) {
    return changes.stream()
        .map(
            change ->
                (change.path().hashCode() + database) % 3 == 0
                    ? PackageCheck.Verdict.MATCHES
                    : PackageCheck.Verdict.UNOWNED)
        .map(
            verdict ->
                new PackageVerdict(
                    new PackageCheck(verdict, Optional.empty(), Optional.empty()), false))
        .toList();
  }

  @Override
  public void caughtUp() {}
}
