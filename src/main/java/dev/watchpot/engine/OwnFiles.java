package dev.watchpot.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.watchpot.api.Watch;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.scope.Scope;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The paths that Watchpot writes to, by every name under which a sweep may meet them. */
public final class OwnFiles {
  /** Backups may go to a share that hangs, which must not hold up a start or a reload. */
  private static final long TIMEOUT_NANOS = SECONDS.toNanos(2);

  private final Set<String> keys = ConcurrentHashMap.newKeySet();
  private final Set<String> folders = ConcurrentHashMap.newKeySet();

  /** Looks at the paths, and writes nothing. */
  public OwnFiles(List<Path> paths) throws InterruptedException {
    this(paths, path -> {});
  }

  /** Also makes the folders above them, which would be reported as changes if they came later. */
  static OwnFiles prepare(List<Path> paths) throws InterruptedException {
    return new OwnFiles(
        paths,
        path -> {
          try {
            Files.createDirectories(requireNonNullElse(path.getParent(), path));
          } catch (IOException e) {
            // Whoever writes there will say so.
          }
        });
  }

  private OwnFiles(List<Path> paths, Consumer<Path> first) throws InterruptedException {
    List<Thread> lookers = new ArrayList<>();
    for (Path path : paths) {
      keys.add(Pathnames.of(path));
      lookers.add(
          Threads.start("watchpot-own-files", () -> first.andThen(this::lookAt).accept(path)));
    }
    long deadline = System.nanoTime() + TIMEOUT_NANOS;
    for (Thread looker : lookers) {
      NANOSECONDS.timedJoin(looker, deadline - System.nanoTime());
    }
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

  private void lookAt(Path path) {
    List<String> names = List.of(Pathnames.of(path), Pathnames.of(real(path)));
    if (Files.isDirectory(path)) {
      folders.addAll(names);
    }
    keys.addAll(names);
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
