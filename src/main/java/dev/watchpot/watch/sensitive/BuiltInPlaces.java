package dev.watchpot.watch.sensitive;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.pattern.Patterns;
import dev.watchpot.base.pattern.Spelling;
import dev.watchpot.base.text.Table;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The table of sensitive places. It is read when the first change is found. */
final class BuiltInPlaces {
  private static final List<Sensitivity.Rule> RULES =
      Table.read(BuiltInPlaces.class, "places.txt").stream()
          .map(row -> new Sensitivity.Rule(row.get(0), row.get(1), row.get(2)))
          .toList();

  /** The table writes this as ~. */
  private static final String HOME = "/home/user";

  private static final Pattern ANY_HOME =
      Pattern.compile("^/(root|(var/)?home/[^/]+|var/roothome)(?=/)");
  private static final Pattern LOCAL =
      Pattern.compile("^/usr/local(?=/etc/)|(?<=^/usr)/local(?=/)");
  private static final Pattern UNMERGED = Pattern.compile("/(s?bin|lib\\w*)/");

  /** Most watches lie below one top folder, so they compile only the few rules for that one. */
  private static final Map<String, BuiltInPlaces> BY_TOP_FOLDER = new ConcurrentHashMap<>();

  private static final Set<String> TOP_FOLDERS = Set.of("etc", "usr", "var", "run", "boot", "home");

  /**
   * Recent folders in which no name would be sensitive. A flood comes folder by folder, so most of
   * its paths need no search.
   */
  private static final Set<String> PLAIN_FOLDERS = ConcurrentHashMap.newKeySet();

  private static final int MAX_PLAIN_FOLDERS = 256;

  private final List<Sensitivity.Rule> rules;
  private final Patterns patterns;

  private BuiltInPlaces(String topFolder) {
    rules = RULES.stream().filter(rule -> mayMatchIn(topFolder, glob(rule))).toList();
    patterns = new Patterns(rules.stream().map(BuiltInPlaces::glob).toList(), Spelling.EXACT);
  }

  /** Returns the last rule that matches a path, which counts from the top of the system. */
  static Optional<Sensitivity.Rule> ruleFor(String path) {
    List<String> names = Pathnames.split(simplified(path));
    BuiltInPlaces places = forTopOf(names);
    int last = places.patterns.lastMatch(names, 0, false);
    return last == Patterns.NONE ? Optional.empty() : Optional.of(places.rules.get(last));
  }

  /** Returns false if no name in the path's folder would be sensitive. */
  static boolean couldBeSensitive(String path) {
    String folder = path.substring(0, path.lastIndexOf('/') + 1);
    if (PLAIN_FOLDERS.contains(folder)) {
      return false;
    }
    List<String> names = Pathnames.split(simplified(folder));
    if (names.isEmpty() || forTopOf(names).couldMatchIn(names)) {
      return true;
    }
    if (PLAIN_FOLDERS.size() >= MAX_PLAIN_FOLDERS) {
      PLAIN_FOLDERS.clear();
    }
    PLAIN_FOLDERS.add(folder);
    return false;
  }

  private static BuiltInPlaces forTopOf(List<String> names) {
    String top = names.isEmpty() || !TOP_FOLDERS.contains(names.get(0)) ? "" : names.get(0);
    return BY_TOP_FOLDER.computeIfAbsent(top, BuiltInPlaces::new);
  }

  private boolean couldMatchIn(List<String> folder) {
    return IntStream.range(0, rules.size())
        .anyMatch(i -> rules.get(i).isSensitive() && patterns.couldMatchIn(i, folder));
  }

  private static String simplified(String path) {
    if (path.startsWith("/usr/")) {
      return path.startsWith("/usr/local/") ? LOCAL.matcher(path).replaceFirst("") : path;
    }
    return UNMERGED.matcher(path).lookingAt()
        ? "/usr" + path
        : ANY_HOME.matcher(path).replaceFirst(HOME);
  }

  /**
   * A folder's pattern matches the folder too, since its rights count as much as those of its
   * files.
   */
  private static String glob(Sensitivity.Rule rule) {
    String pattern =
        rule.pattern().startsWith("~") ? HOME + rule.pattern().substring(1) : rule.pattern();
    return pattern.endsWith("/") ? pattern.substring(0, pattern.length() - 1) + "{,/**}" : pattern;
  }

  private static boolean mayMatchIn(String topFolder, String glob) {
    return glob.startsWith("/**")
        || (!topFolder.isEmpty()
            && (glob.startsWith("/" + topFolder)
                || (glob.startsWith("/{") && glob.contains(topFolder))));
  }
}
