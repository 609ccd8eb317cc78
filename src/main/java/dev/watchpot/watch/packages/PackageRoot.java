package dev.watchpot.watch.packages;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The system that the packages are installed in. Its paths are called places here. They start at
 * its own top, and where /bin is a link to /usr/bin, they have the second spelling.
 */
final class PackageRoot {
  private static final List<String> OFTEN_LINKED =
      List.of(
          "/bin",
          "/sbin",
          "/lib",
          "/lib32",
          "/lib64",
          "/libo32",
          "/libx32",
          "/opt",
          "/srv",
          "/usr/sbin",
          "/usr/lib64");

  private static final int MAX_LINKS = 40;

  private final Path path;

  /** Where those of the often linked folders lead that are links here. */
  private final Map<String, String> links = new TreeMap<>();

  private final Map<String, String> resolvedFolders = new ConcurrentHashMap<>();

  PackageRoot(Path root) throws IOException {
    path = root.toRealPath();
    OFTEN_LINKED.stream()
        .filter(place -> target(place).isPresent())
        .forEach(link -> links.put(link, resolve(link)));
  }

  /** Returns a text that changes when the top folders are linked differently. */
  String layout() {
    return links.toString();
  }

  Path file(String place) {
    return path.resolve(Names.path(path.getFileSystem(), place.substring(1)));
  }

  /** Returns where a place leads, through all the links on its way. It looks at the disk. */
  String resolve(String place) {
    return resolve(place, new AtomicInteger(MAX_LINKS));
  }

  private String resolve(String place, AtomicInteger linksLeft) {
    String at = Pathnames.TOP;
    for (String name : Pathnames.split(place)) {
      at = follow(Pathnames.child(at, "."), name);
      Optional<String> target = target(at);
      if (target.isPresent() && linksLeft.decrementAndGet() >= 0) {
        at =
            resolve(
                target.get().startsWith("/")
                    ? target.get()
                    : Pathnames.child(Pathnames.parent(at), target.get()),
                linksLeft);
      }
    }
    return at;
  }

  /** Returns the text of a link, or nothing if the place is no link. */
  Optional<String> target(String place) {
    try {
      return Files.isSymbolicLink(file(place))
          ? Optional.of(Names.of(Files.readSymbolicLink(file(place))))
          : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /**
   * Returns the place of a listed path, and its real place too if a folder above it is a link. The
   * first one must stay, or whoever replaces a folder with a link could hide that its files have
   * gone.
   */
  List<String> places(String listed) {
    String place = place(listed);
    String real = Pathnames.child(resolvedFolder(Pathnames.parent(place)), Pathnames.name(place));
    return real.equals(place) ? List.of(place) : List.of(place, real);
  }

  private String resolvedFolder(String folder) {
    String resolved = folder.equals(Pathnames.TOP) ? folder : resolvedFolders.get(folder);
    if (resolved == null) {
      resolved = Pathnames.child(resolvedFolder(Pathnames.parent(folder)), Pathnames.name(folder));
      resolved = target(resolved).isPresent() ? resolve(resolved) : resolved;
      resolvedFolders.put(folder, resolved);
    }
    return resolved;
  }

  /** Returns where a link leads, going by the names alone. */
  static String follow(String link, String target) {
    String at = target.startsWith("/") ? Pathnames.TOP : Pathnames.parent(link);
    for (String name : Pathnames.split(target)) {
      at =
          name.equals("..")
              ? Pathnames.parent(at)
              : name.equals(".") ? at : Pathnames.child(at, name);
    }
    return at;
  }

  /** Returns the place of a path as a package lists it. It does not look at the disk. */
  String place(String listed) {
    int end = listed.indexOf('/', listed.startsWith("/usr/") ? "/usr/".length() : 1);
    String folder = end < 0 || links.isEmpty() ? null : links.get(listed.substring(0, end));
    return folder == null ? listed : Pathnames.child(folder, listed.substring(end + 1));
  }

  /** Returns the place of a path on this machine, or "" if it lies outside. */
  String placeOfReal(String real) {
    String top = Pathnames.of(path);
    return real.equals(top)
        ? Pathnames.TOP
        : Pathnames.within(real, top) ? place("/" + Pathnames.below(real, top)) : "";
  }

  /** Returns the numbers of the names in {@code passwd} or {@code group}. */
  Map<String, Integer> accounts(String file) {
    Map<String, Integer> ids = new HashMap<>(Map.of("root", 0));
    try {
      for (String line : DatabaseFiles.lines(path.resolve("etc").resolve(file))) {
        String[] fields = line.split(":", -1);
        if (fields.length > 2 && fields[2].matches("\\d{1,10}")) {
          ids.putIfAbsent(fields[0], (int) Long.parseLong(fields[2]));
        }
      }
    } catch (IOException e) {
      // An owner whose number is not known leads to the verdict unknown.
    }
    return ids;
  }
}
