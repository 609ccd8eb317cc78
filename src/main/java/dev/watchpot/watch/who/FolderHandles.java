package dev.watchpot.watch.who;

import static java.util.stream.Collectors.toSet;

import dev.watchpot.base.linux.Descriptor;
import dev.watchpot.base.linux.Fanotify;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.fs.MountTable;
import dev.watchpot.watch.fs.Trait;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Marks the file systems that hold the watched paths, and turns their handles into paths. */
final class FolderHandles {
  private static final int MAX_KNOWN = 20_000;

  private final Fanotify fanotify;
  private final Map<String, Set<String>> mountPoints = new HashMap<>();
  private final Map<String, List<String>> paths = new HashMap<>();

  /** A removed folder can be found only by the notice of its removal. */
  private final Map<String, Fanotify.Name> removed = new HashMap<>();

  /** The file systems whose handles could lead to a folder on another one. */
  private final Set<String> ambiguous = new HashSet<>();

  private MountTable mounts = MountTable.NONE;
  private Set<String> roots = Set.of();
  private @Nullable WhoProblem problem;

  FolderHandles(Fanotify fanotify) {
    this.fanotify = fanotify;
  }

  /** Returns why the writers on some file system cannot be known. */
  @Nullable WhoProblem problem() {
    return problem;
  }

  boolean isWatched(String path) {
    return Pathnames.withinAny(path, roots);
  }

  /**
   * Marks what is mounted now at, above and below these paths. Returns whether a new disk has come
   * there.
   */
  boolean cover(Set<String> wanted) {
    MountTable now = MountTable.read();
    if (now.equals(mounts) && wanted.equals(roots)) {
      return false;
    }
    Set<String> earlier = wanted.equals(roots) ? Set.copyOf(mountPoints.keySet()) : null;
    mounts = now;
    roots = wanted;
    problem = null;
    paths.clear();
    mountPoints.clear();
    ambiguous.clear();
    for (MountTable.Mount mount :
        Stream.concat(
                roots.stream().map(now::holding),
                now.all().stream().filter(one -> isWatched(one.point().path())))
            .distinct()
            .toList()) {
      String point = mount.point().path();
      try {
        if (Stream.of(Trait.REMOTE, Trait.KERNEL, Trait.AUTOMOUNTS)
            .noneMatch(mount.traits()::has)) {
          mark(mount);
          if (!Fanotify.mayOpenHandles()) {
            problem = WhoProblem.refusal(new IOException("open_by_handle_at is not permitted"));
          }
        }
      } catch (IOException e) {
        problem = WhoProblem.unmarked(point, e);
      }
    }
    return earlier != null && !earlier.containsAll(mountPoints.keySet());
  }

  private void mark(MountTable.Mount mount) throws IOException {
    String point = mount.point().path();
    String id = fanotify.mark(point);
    Set<String> points = mountPoints.computeIfAbsent(id, same -> new HashSet<>());
    for (String other : points) {
      if (!mounts.holding(other).device().equals(mount.device())) {
        ambiguous.add(id);
        problem = WhoProblem.sharedId(point, other);
      }
    }
    points.add(point);
  }

  /** Forgets where the folders are, as it must when the notice of a rename may be lost. */
  void forget() {
    paths.clear();
  }

  /** Returns the one of some paths that lies on the same mount as another, or else any. */
  Optional<String> nearest(List<String> candidates, String path) {
    return candidates.stream()
        .filter(one -> mounts.holding(one).equals(mounts.holding(path)))
        .findFirst()
        .or(() -> candidates.stream().findFirst());
  }

  void note(Fanotify.Notice notice) {
    if (notice.isOfFolder() && notice.isMove()) {
      moved(notice);
    } else if (notice.isOfFolder()
        && notice.has(Fanotify.DELETE)
        && notice.entry() != null
        && notice.name() != null) {
      if (removed.size() > MAX_KNOWN) {
        removed.clear();
      }
      removed.put(notice.entry(), notice.name());
    }
  }

  /**
   * The kernel tells where a folder is now, which may be after renames whose notices are still to
   * come. So what is known is kept, unless this very rename outdates it.
   */
  private void moved(Fanotify.Notice notice) {
    List<String> to = notice.name() == null ? List.of() : paths(notice.name());
    List<String> from = notice.from() == null ? List.of() : paths(notice.from());
    if (to.isEmpty() || from.isEmpty() || notice.entry() == null) {
      paths.clear();
      return;
    }
    Set<String> ends = Stream.concat(from.stream(), to.stream()).collect(toSet());
    paths
        .values()
        .removeIf(known -> known.stream().anyMatch(one -> Pathnames.withinAny(one, ends)));
    // A mount may show the folder under a name that the rename leaves alone.
    if (isMountedOnce(notice.entry())) {
      paths.put(notice.entry(), to);
    }
  }

  private boolean isMountedOnce(String handle) {
    return mountPoints.getOrDefault(Fanotify.fileSystemOf(handle), Set.of()).size() == 1;
  }

  /** Returns the paths of a name, of which bind mounts can give it several. None if unknown. */
  List<String> paths(Fanotify.Name name) {
    return paths(name, 0);
  }

  private List<String> paths(Fanotify.Name name, int depth) {
    List<String> folders = paths.get(name.folder());
    if (folders == null) {
      Fanotify.Name last = removed.get(name.folder());
      folders = last == null || depth > 100 ? find(name.folder()) : paths(last, depth + 1);
      if (paths.size() > MAX_KNOWN) {
        paths.clear();
      }
      if (!folders.isEmpty()) {
        paths.put(name.folder(), folders);
      }
    }
    return name.name().equals(".")
        ? folders
        : folders.stream().map(folder -> Pathnames.child(folder, name.name())).toList();
  }

  private List<String> find(String handle) {
    if (ambiguous.contains(Fanotify.fileSystemOf(handle))) {
      return List.of();
    }
    List<String> found = new ArrayList<>();
    for (String point : mountPoints.getOrDefault(Fanotify.fileSystemOf(handle), Set.of())) {
      try (Descriptor folder = Fanotify.open(handle, point)) {
        String path = folder.path();
        long inode = folder.stat(0).inode();
        // The kernel makes up a path for a folder that is removed, or lies outside that mount.
        try (Descriptor named =
            mounts.holding(path).point().path().equals(point) ? Descriptor.of(path) : null) {
          if (named != null && named.stat(0).inode() == inode) {
            found.add(path);
          }
        }
      } catch (IOException e) {
        // It has gone.
      }
    }
    return List.copyOf(found);
  }
}
