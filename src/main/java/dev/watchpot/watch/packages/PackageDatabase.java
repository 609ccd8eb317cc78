package dev.watchpot.watch.packages;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;

/** The database of one package manager. Only one thread at a time uses it. */
interface PackageDatabase {
  /** Returns its folder. */
  Path folder();

  /** Returns stamps that are the same for as long as its content is. */
  List<DatabaseFiles.Stamp> stamps() throws IOException;

  /** Returns the packages by their keys. It takes over the places of those that are unchanged. */
  Map<String, InstalledPackage> read(PackageRoot root, Map<String, InstalledPackage> known)
      throws IOException;

  /** Returns whether all that {@link #read} found of a package can be relied on. */
  boolean isIntact(String key);

  /** Returns what {@link #read} found damaged, if the rest can be used. */
  Optional<String> damage();

  /** Gives what some sound packages say of the places that are wanted from each. */
  void claims(
      PackageRoot root, Map<InstalledPackage, Set<String>> wanted, BiConsumer<String, Claim> sink)
      throws IOException;
}
