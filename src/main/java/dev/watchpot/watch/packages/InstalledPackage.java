package dev.watchpot.watch.packages;

import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageCheck.Verdict;
import java.util.Optional;

/**
 * A package, and what it lists.
 *
 * @param key what its database calls it, which tells architectures apart
 * @param version "" if the database does not tell
 * @param stamp a number that changes whenever the places may have
 * @param unpackedMillis when its files were put in place, or 0 if that is not known
 * @param removed whether only its config files are left
 */
record InstalledPackage(
    String key,
    String name,
    String version,
    long stamp,
    PathHashes places,
    long unpackedMillis,
    boolean removed) {
  static final InstalledPackage NONE = new InstalledPackage("", "", "", 0, PathHashes.NONE);

  InstalledPackage(String key, String name, String version, long stamp, PathHashes places) {
    this(key, name, version, stamp, places, 0, false);
  }

  InstalledPackage with(PathHashes other) {
    return new InstalledPackage(key, name, version, stamp, other, unpackedMillis, removed);
  }

  PackageCheck check(Verdict verdict) {
    return new PackageCheck(
        verdict, Optional.of(name), Optional.of(version).filter(text -> !text.isEmpty()));
  }
}
