package dev.watchpot.watch.pending;

import dev.watchpot.api.PackageCheck;

/** What the package database says of a change, and whether it calls the entry a config file. */
public record PackageVerdict(PackageCheck check, boolean configFile) {
  public boolean is(PackageCheck.Verdict verdict) {
    return check.verdict() == verdict;
  }
}
