package dev.watchpot.deliver.listener;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The numbered copies in one folder, remembered so that many files cost one listing. */
final class Versions {
  private static final Pattern NUMBERED =
      Pattern.compile("(.+)\\.(0|[1-9]\\d{0,17})", Pattern.DOTALL);

  private final Path folder;
  private final Map<String, NavigableSet<Long>> numbers = new HashMap<>();
  private FileTime listed;

  Versions(Path folder) throws IOException {
    this.folder = folder;
    listed = Files.getLastModifiedTime(folder);
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        Matcher copy = NUMBERED.matcher(Pathnames.name(Pathnames.of(entry)));
        if (copy.matches() && !Files.isDirectory(entry, NOFOLLOW_LINKS)) {
          numbersOf(copy.group(1)).add(Long.parseLong(copy.group(2)));
        }
      }
    }
  }

  /** Returns whether these are the versions in {@code other}, and nobody else has changed them. */
  boolean areOf(Path other) throws IOException {
    return folder.equals(other) && listed.equals(Files.getLastModifiedTime(folder));
  }

  /** Moves {@code copy} in as the next version, unless it equals the last, and drops the oldest. */
  void add(String name, Path copy, int keep) throws IOException {
    NavigableSet<Long> kept = numbersOf(name);
    if (!kept.isEmpty() && isSame(copy, path(name, kept.last()))) {
      return;
    }
    long next = kept.isEmpty() ? 0 : kept.last() + 1;
    while (Files.exists(path(name, next), NOFOLLOW_LINKS)) {
      next++;
    }
    Files.move(copy, path(name, next), ATOMIC_MOVE);
    kept.add(next);
    while (kept.size() > keep) {
      Files.deleteIfExists(path(name, kept.first()));
      kept.remove(kept.first());
    }
    listed = Files.getLastModifiedTime(folder);
  }

  private NavigableSet<Long> numbersOf(String name) {
    return numbers.computeIfAbsent(name, unused -> new TreeSet<>());
  }

  private Path path(String name, long number) {
    return folder.resolve(Names.path(folder.getFileSystem(), name + "." + number));
  }

  private static boolean isSame(Path copy, Path last) throws IOException {
    return Files.isRegularFile(last, NOFOLLOW_LINKS)
        && Files.size(last) == Files.size(copy)
        && Files.mismatch(copy, last) < 0;
  }
}
