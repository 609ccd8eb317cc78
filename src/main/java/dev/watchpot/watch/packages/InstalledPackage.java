package dev.watchpot.watch.packages;

import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageCheck.Verdict;
import dev.watchpot.watch.pending.PackageVerdict;
import java.util.Optional;

/**
 * A package, and what it lists.
 *
 * @param key what its database calls it, which tells architectures apart
 * @param version "" if the database does not tell
 * @param stamp a number that changes whenever the places may have
 */
record InstalledPackage(String key, String name, String version, long stamp, PathHashes places) {
  PackageVerdict result(Verdict verdict, boolean configFile) {
    return new PackageVerdict(
        new PackageCheck(
            verdict, Optional.of(name), Optional.of(version).filter(text -> !text.isEmpty())),
        configFile);
  }
}
