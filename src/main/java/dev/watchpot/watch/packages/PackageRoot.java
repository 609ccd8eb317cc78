package dev.watchpot.watch.packages;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The system that the packages are installed in. Its paths are called places here: they start at
 * its own top, and have the {@code /usr} spelling where {@code /usr} is merged.
 *
 * @param merged where each folder such as {@code /bin} leads, if it is a link into {@code /usr}
 */
record PackageRoot(Path path, Map<String, String> merged) {
  private static final List<String> MERGEABLE =
      List.of(
          "/bin",
          "/sbin",
          "/lib",
          "/lib32",
          "/lib64",
          "/libo32",
          "/libx32",
          "/usr/sbin",
          "/usr/lib64");

  static PackageRoot read(Path path) throws IOException {
    Path real = path.toRealPath();
    Map<String, String> merged = new TreeMap<>();
    for (String folder : MERGEABLE) {
      Path link = real.resolve(folder.substring(1));
      String target =
          Files.isSymbolicLink(link) ? follow(folder, Names.of(Files.readSymbolicLink(link))) : "";
      if (target.matches("/usr/(s?bin|lib\\w*)")) {
        merged.put(folder, target);
      }
    }
    merged.replaceAll((folder, target) -> merged.getOrDefault(target, target));
    return new PackageRoot(real, merged);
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

  /** Returns the place of a path as a package lists it. */
  String place(String listed) {
    int end = listed.indexOf('/', listed.startsWith("/usr/") ? "/usr/".length() : 1);
    String folder = end < 0 || merged.isEmpty() ? null : merged.get(listed.substring(0, end));
    return folder == null ? listed : folder + listed.substring(end);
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
