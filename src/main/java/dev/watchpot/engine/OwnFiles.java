package dev.watchpot.engine;

import static java.util.Objects.requireNonNull;

import dev.watchpot.api.Watch;
import dev.watchpot.scan.Scope;
import dev.watchpot.text.Keys;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The paths that Watchpot writes to, by every name under which a sweep may meet them. */
final class OwnFiles {
  private final Set<String> keys = new TreeSet<>();
  private final Set<String> folders = new HashSet<>();

  OwnFiles(List<Path> paths) {
    for (Path path : paths) {
      List<String> names = List.of(Keys.of(path), Keys.of(real(path)));
      keys.addAll(names);
      if (Files.isDirectory(path)) {
        folders.addAll(names);
      }
    }
  }

  /** Returns a watch's scope without them. A folder stays if it holds what is to be watched. */
  Scope scopeOf(Watch watch) {
    List<String> watched = watch.paths().stream().map(Keys::of).toList();
    Set<String> hidden = new TreeSet<>(keys);
    hidden.removeIf(
        key -> folders.contains(key) && watched.stream().anyMatch(path -> Keys.within(path, key)));
    return Scope.of(
        watch, hidden.stream().filter(key -> !Keys.withinAny(Keys.parent(key), hidden)).toList());
  }

  /** Resolves links as far as the path exists. */
  private static Path real(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException e) {
      Path parent = path.getParent();
      return parent == null ? path : real(parent).resolve(requireNonNull(path.getFileName()));
    }
  }
}
