package dev.watchpot.watch.scan;

import static java.util.stream.Collectors.toSet;

import dev.watchpot.base.path.Pathnames;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What one walk reads.
 *
 * @param parents the folders of the wanted entries. Their new names are read too, so that both ends
 *     of a rename are seen together.
 * @param trees the paths that are read with all below them
 */
record Focus(Set<String> parents, Set<String> trees, Map<String, Set<String>> namesByFolder) {
  static final Focus EVERYTHING = new Focus(Set.of(), Set.of(Pathnames.TOP));

  Focus(Set<String> entries, Set<String> trees) {
    this(
        entries.stream().map(Pathnames::parent).collect(toSet()),
        trees,
        Pathnames.namesByFolder(Stream.concat(entries.stream(), trees.stream()).toList()));
  }

  /** Returns the names in a folder that are to be read, or lead to something that is. */
  Set<String> namesIn(String folder) {
    return namesByFolder.getOrDefault(folder, Set.of());
  }
}
