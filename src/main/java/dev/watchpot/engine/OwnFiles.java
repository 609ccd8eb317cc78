package dev.watchpot.engine;

import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Watch;
import dev.watchpot.base.linux.TimeLimit;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.scope.Scope;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/** The paths that Watchpot writes to, by every name under which a sweep may meet them. */
public final class OwnFiles {
  /** Backups may go to a share that hangs, which must not hold up a start or a reload. */
  private static final TimeLimit TIME_LIMIT = new TimeLimit(Integer.MAX_VALUE, ofSeconds(2));

  private final Set<String> keys = new HashSet<>();
  private final Set<String> folders = new HashSet<>();

  /** Looks at the paths, and writes nothing. */
  public OwnFiles(List<Path> paths) {
    this(paths, path -> {});
  }

  private OwnFiles(List<Path> paths, Consumer<Path> first) {
    record Found(Path real, boolean folder) {}

    for (Path path : paths) {
      Found found =
          TIME_LIMIT
              .call(
                  () -> {
                    first.accept(path);
                    return new Found(real(path), Files.isDirectory(path));
                  })
              .orElse(new Found(path, false));
      List<String> names = List.of(Pathnames.of(path), Pathnames.of(found.real()));
      keys.addAll(names);
      if (found.folder()) {
        folders.addAll(names);
      }
    }
  }

  /** Also makes the folders above them, which would be reported as changes if they came later. */
  static OwnFiles prepare(List<Path> paths) {
    return new OwnFiles(
        paths,
        path -> {
          try {
            Files.createDirectories(requireNonNullElse(path.getParent(), path));
          } catch (IOException e) {
            // The listener or the log that writes there reports the error.
          }
        });
  }

  /** Returns a watch's scope without them. A folder stays if it holds what is to be watched. */
  public Scope scopeOf(Watch watch) {
    List<String> watched = watch.paths().stream().map(Pathnames::of).toList();
    Set<String> hidden = new TreeSet<>(keys);
    hidden.removeIf(
        key ->
            folders.contains(key)
                && watched.stream().anyMatch(path -> Pathnames.within(path, key)));
    return Scope.of(
        watch,
        hidden.stream()
            .filter(key -> !Pathnames.withinAny(Pathnames.parent(key), hidden))
            .toList());
  }

  /** Resolves links as far as the path exists. */
  public static Path real(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException e) {
      Path parent = path.getParent();
      return parent == null ? path : real(parent).resolve(requireNonNull(path.getFileName()));
    }
  }
}
