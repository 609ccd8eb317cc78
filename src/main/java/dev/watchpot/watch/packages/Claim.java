package dev.watchpot.watch.packages;

import dev.watchpot.api.PackageCheck.Verdict;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Metadata;

/** What one package says of one of its paths. */
interface Claim {
  InstalledPackage owner();

  default boolean isConfigFile() {
    return false;
  }

  /** Returns whether any other package's claim on the place overrules this one. */
  default boolean isOverruledByOthers() {
    return false;
  }

  /** Returns a hash of the kind that a file here must have, or "" if none is needed. */
  default String digest() {
    return "";
  }

  /** Returns Java's name for the kind of that hash. */
  default String algorithm() {
    return "MD5";
  }

  /** Returns whether the package manager records exactly this mode, owner and group. */
  default boolean recordsRightsOf(Metadata meta) {
    return false;
  }

  /** Returns the verdict on an entry that is there. */
  Verdict judge(EntryToCheck entry);

  /** Returns the verdict on an entry that is gone. */
  Verdict judgeMissing(Entry last);

  /** The package lists the place, but its records are damaged or half written. */
  record Doubtful(InstalledPackage owner) implements Claim {
    @Override
    public Verdict judge(EntryToCheck entry) {
      return Verdict.UNKNOWN;
    }

    @Override
    public Verdict judgeMissing(Entry last) {
      return Verdict.UNKNOWN;
    }
  }

  /** The package once listed the path, and no longer did at {@code millis}. */
  record Former(InstalledPackage owner, long millis, Verdict whenGone) implements Claim {
    @Override
    public boolean isOverruledByOthers() {
      return true;
    }

    @Override
    public Verdict judge(EntryToCheck entry) {
      return Verdict.UNOWNED;
    }

    /** What was put there later was never the package's. */
    @Override
    public Verdict judgeMissing(Entry last) {
      return last.meta().ctimeMillis() <= millis ? whenGone : Verdict.UNOWNED;
    }
  }
}
