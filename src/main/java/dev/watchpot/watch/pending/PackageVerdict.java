package dev.watchpot.watch.pending;

import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import org.jspecify.annotations.Nullable;

/**
 * What the package database says of a change.
 *
 * @param configFile whether it calls the entry a config file
 * @param contentMatches whether a file has its package's content, whatever its rights
 * @param rightsRecorded whether the database records exactly the entry's mode, owner and group
 * @param run null unless the change was made during a run of the package manager
 */
public record PackageVerdict(
    PackageCheck check,
    boolean configFile,
    boolean contentMatches,
    boolean rightsRecorded,
    @Nullable PackageRun run) {
  public PackageVerdict(PackageCheck check, boolean configFile) {
    this(check, configFile, false, false, null);
  }

  public boolean is(PackageCheck.Verdict verdict) {
    return check.verdict() == verdict;
  }

  public PackageVerdict in(PackageRun during) {
    return new PackageVerdict(check, configFile, contentMatches, rightsRecorded, during);
  }
}
