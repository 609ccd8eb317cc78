package dev.watchpot.watch.scope;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.pattern.Glob;
import dev.watchpot.base.pattern.Patterns;
import dev.watchpot.base.pattern.Spelling;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which paths a watch covers. Immutable. */
public final class Scope {
  /** An entry whose changes are events. Other entries are only on the way to such. */
  public static final int REPORTED = 1;

  /** A folder that sweeps go into. */
  public static final int ENTERED = 2;

  /** A folder whose names are read, rather than taken from the watched paths. */
  public static final int LISTED = 4;

  /** A watched path, or a folder above one. */
  public static final int NAMED = 8;

  /** Covers no path: the scope of what has never been looked at. */
  public static final Scope NOTHING =
      new Scope(
          new Rules(List.of(), List.of(), List.of(), 1, false, List.of(), false, Spelling.EXACT));

  /** The settings that make a scope; {@code own} are the files that Watchpot itself writes. */
  public record Rules(
      List<String> paths,
      List<String> include,
      List<String> exclude,
      int maxDepth,
      boolean followSymlinks,
      List<String> own,
      boolean oneFileSystem,
      Spelling spelling) {
    /**
     * Converts rules that the first release saved. There, ! was an ordinary character, and a/ meant
     * only the folder itself.
     */
    public Rules fromFirstRelease() {
      UnaryOperator<String> literal = text -> text.startsWith("!") ? "\\" + text : text;
      List<String> folders =
          include.stream().map(literal).filter(text -> text.endsWith("/")).toList();
      List<String> same = new ArrayList<>(folders);
      folders.forEach(
          text ->
              same.add(
                  (Pathnames.split(text).size() > 1 || text.startsWith("/") ? "!" : "!**/")
                      + text
                      + "**"));
      include.stream().map(literal).filter(text -> !text.endsWith("/")).forEach(same::add);
      return new Rules(
          paths,
          same,
          exclude.stream().map(literal).toList(),
          maxDepth,
          followSymlinks,
          own,
          oneFileSystem,
          spelling);
    }

    private boolean hasPatterns() {
      return !include.isEmpty() || !exclude.isEmpty() || String.join("", paths).contains("*");
    }
  }

  /** A watch key and one of its values. The key is {@code own} for a file that Watchpot writes. */
  public record Rule(String key, String value) {}

  /** A watched path, split before its first name that holds a star. */
  private record Root(
      String text, String base, int start, @Nullable Glob pattern, boolean anyDepth) {}

  /**
   * What one watched path means for a folder below it.
   *
   * @param levels how many more levels {@code max-depth} allows
   * @param seeking whether its pattern may still match further down
   * @param included the last including pattern that covers this folder with all below it
   */
  private record Reach(Root root, int levels, boolean seeking, int included) {}

  private final Rules rules;
  private final Map<String, List<Root>> rootsByBase = new LinkedHashMap<>();
  private final List<String> bases;
  private final Patterns include;
  private final Patterns exclude;
  private final boolean includesTheRest;
  private final Map<String, Set<String>> watchedNames;

  /** The rules as one interned text, since every folder of every sweep compares them. */
  private final String fingerprint;

  public Scope(Rules rules) {
    this.rules = rules;
    fingerprint =
        Stream.of(rules.paths(), rules.include(), rules.exclude(), rules.own())
            .map(texts -> String.join("\0", texts))
            .collect(
                joining(
                    "\0\0",
                    rules.maxDepth() + " " + rules.followSymlinks() + rules.oneFileSystem(),
                    rules.hasPatterns() ? "\0" + rules.spelling() : ""))
            .intern();
    for (String path : rules.paths()) {
      Root root = root(path, rules.spelling());
      rootsByBase.computeIfAbsent(root.base(), base -> new ArrayList<>()).add(root);
    }
    bases = List.copyOf(rootsByBase.keySet());
    include = new Patterns(rules.include(), rules.spelling());
    exclude = new Patterns(rules.exclude(), rules.spelling());
    includesTheRest = include.hasOnlyExceptions();
    watchedNames = Pathnames.namesByFolder(bases());
  }

  /** Returns a watch's scope, or throws an {@link IllegalArgumentException} for a bad pattern. */
  public static Scope of(Watch watch, List<String> own) {
    return new Scope(
        new Rules(
            watch.paths().stream().map(Pathnames::of).toList(),
            watch.include(),
            watch.exclude(),
            watch.maxDepth(),
            watch.followSymlinks(),
            own,
            watch.oneFileSystem(),
            watch.ignoreCase() ? Spelling.ANY_CASE : Spelling.ANY_ACCENTS));
  }

  public Rules rules() {
    return rules;
  }

  /** Returns the watched paths, each cut before its pattern. */
  public List<String> bases() {
    return bases;
  }

  /**
   * Returns the bases that should exist. One like /srv/{a,b} stands beside its choices, in case a
   * file has that very name.
   */
  public List<String> expectedBases() {
    return bases.stream().filter(base -> !base.matches("(?s)[^{]*+\\{[^,]*+,[^}]*+}.*")).toList();
  }

  /** Returns the deepest base that holds {@code path}. */
  public Optional<String> baseOf(String path) {
    // Each event asks, and most watches have one path.
    String at = bases.size() == 1 && Pathnames.within(path, bases.get(0)) ? bases.get(0) : path;
    while (!rootsByBase.containsKey(at) && !at.equals(Pathnames.TOP)) {
      at = Pathnames.parent(at);
    }
    return Optional.of(at).filter(rootsByBase::containsKey);
  }

  public boolean sameAs(Scope other) {
    return fingerprint.equals(other.fingerprint);
  }

  public boolean reports(String path, Event.Kind kind) {
    return (place(Pathnames.parent(path)).flags(Pathnames.name(path), kind) & REPORTED) != 0;
  }

  public boolean isOwn(String path) {
    for (String own : rules.own()) {
      if (Pathnames.within(path, own)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the names in a folder that are, or lead to, a watched path. */
  public Set<String> watchedNamesIn(String folder) {
    return watchedNames.getOrDefault(folder, Set.of());
  }

  public Place place(String folder) {
    var place = new Place(Pathnames.TOP, List.of(), List.of());
    for (String name : Pathnames.split(folder)) {
      place = place.child(name);
    }
    return place;
  }

  private static Root root(String path, Spelling spelling) {
    int star = path.indexOf('*');
    String base = star < 0 ? path : Pathnames.parent(path.substring(0, star + 1));
    Glob pattern = star < 0 ? null : Glob.of("./" + Pathnames.below(path, base), spelling);
    return new Root(path, base, Pathnames.split(base).size(), pattern, path.contains("**"));
  }

  /** The scope as seen from one folder. */
  public final class Place {
    private final String path;
    private final List<String> names;
    private final List<Reach> reaches;
    private final boolean nearOwn;
    private final boolean reportsEveryFile;

    private Place(String path, List<String> names, List<Reach> inherited) {
      this.path = path;
      this.names = names;
      reaches = new ArrayList<>(inherited);
      nearOwn =
          rules.own().stream()
              .anyMatch(own -> path.equals(Pathnames.parent(own)) || Pathnames.within(path, own));
      for (Root root : rootsByBase.getOrDefault(path, List.of())) {
        int included =
            IntStream.rangeClosed(1, names.size())
                .map(count -> include.lastForAllBelow(names.subList(0, count), root.start()))
                .max()
                .orElse(Patterns.NONE);
        reaches.add(
            new Reach(
                root,
                root.pattern() == null ? rules.maxDepth() : 0,
                root.pattern() != null,
                included));
      }
      reportsEveryFile =
          !nearOwn
              && rules.include().isEmpty()
              && rules.exclude().isEmpty()
              && watchedNamesIn(path).isEmpty()
              && reaches.stream().anyMatch(reach -> reach.levels() > 0);
    }

    /**
     * Returns whether the {@link #flags} of a file are just {@link #REPORTED}, whatever its name.
     */
    public boolean reportsEveryFile() {
      return reportsEveryFile;
    }

    /** Returns whether any entry could count here, rather than just the ways to watched paths. */
    public boolean isListed() {
      return !reaches.isEmpty();
    }

    /** Returns what the scope says of an entry, as flags; 0 to ignore it. */
    public int flags(String name, Event.Kind kind) {
      boolean folder = kind == Event.Kind.DIRECTORY;
      if (nearOwn && isOwn(Pathnames.child(path, name))) {
        return 0;
      }
      int flags = watchedNamesIn(path).contains(name) ? named(Pathnames.child(path, name)) : 0;
      List<String> entry = with(name);
      for (Reach reach : reaches) {
        flags |= flagsFrom(reach, entry, kind);
      }
      return folder ? flags : flags & (REPORTED | NAMED);
    }

    /** Returns the rule by which an entry has or lacks a flag. It only explains {@link #flags}. */
    public Rule rule(String name, Event.Kind kind, int flag) {
      String key = Pathnames.child(path, name);
      if (isOwn(key)) {
        return new Rule("own", key);
      } else if (reaches.isEmpty() || rules.paths().contains(key)) {
        return new Rule(
            "paths",
            rules.paths().stream()
                .filter(root -> Pathnames.within(root, key))
                .findFirst()
                .orElse(""));
      }
      List<String> entry = with(name);
      Reach reach =
          reaches.stream()
              .filter(one -> (flagsFrom(one, entry, kind) & flag) != 0)
              .findFirst()
              .orElse(reaches.get(reaches.size() - 1));
      Root root = reach.root();
      int excluded = exclude.lastMatch(entry, root.start(), kind == Event.Kind.DIRECTORY);
      int included = lastInclude(reach, entry, kind);
      boolean inReach = reach.levels() > 0 || isFound(reach, entry);
      if (exclude.selects(excluded)) {
        return new Rule("exclude", rules.exclude().get(excluded));
      } else if (flag == ENTERED
          && (inReach || (root.anyDepth() && entry.size() - root.start() >= rules.maxDepth()))) {
        return new Rule("max-depth", Integer.toString(rules.maxDepth()));
      } else if (inReach && (included != Patterns.NONE || !includesTheRest)) {
        return new Rule("include", included == Patterns.NONE ? "" : rules.include().get(included));
      }
      return inReach && excluded != Patterns.NONE
          ? new Rule("exclude", rules.exclude().get(excluded))
          : new Rule("paths", root.text());
    }

    private int flagsFrom(Reach reach, List<String> entry, Event.Kind kind) {
      if (excludes(reach, entry, kind)) {
        return 0;
      }
      boolean reported =
          (reach.levels() > 0 || isFound(reach, entry)) && includes(reach, entry, kind);
      boolean entered = kind == Event.Kind.DIRECTORY && onward(reach, entry) != null;
      return (reported ? REPORTED : 0) | (entered ? ENTERED | LISTED : 0);
    }

    /** Returns whether a link of this name is followed. */
    public boolean follows(String name) {
      return rules.followSymlinks() || isAskedFor(name);
    }

    /** Returns whether a watched path names an entry or leads through it, if only by a star. */
    public boolean isAskedFor(String name) {
      return watchedNamesIn(path).contains(name)
          || reaches.stream().anyMatch(reach -> reach.seeking() && !reach.root().anyDepth());
    }

    public Place child(String name) {
      List<String> entry = with(name);
      List<Reach> inherited = new ArrayList<>();
      for (Reach reach : reaches) {
        Reach onward = excludes(reach, entry, Event.Kind.DIRECTORY) ? null : onward(reach, entry);
        if (onward != null) {
          inherited.add(onward);
        }
      }
      return new Place(Pathnames.child(path, name), entry, inherited);
    }

    private int named(String entry) {
      int flags = NAMED | ENTERED;
      for (Root root : rootsByBase.getOrDefault(entry, List.of())) {
        flags |= LISTED | (root.pattern() == null ? REPORTED : 0);
      }
      return flags;
    }

    private @Nullable Reach onward(Reach reach, List<String> folder) {
      Root root = reach.root();
      int levels = isFound(reach, folder) ? rules.maxDepth() : Math.max(0, reach.levels() - 1);
      boolean seeking =
          reach.seeking()
              && requireNonNull(root.pattern()).leadsBelow(folder, root.start())
              && (!root.anyDepth() || folder.size() - root.start() < rules.maxDepth());
      return levels > 0 || seeking
          ? new Reach(
              root,
              levels,
              seeking,
              Math.max(reach.included(), include.lastForAllBelow(folder, root.start())))
          : null;
    }

    private List<String> with(String name) {
      List<String> entry = new ArrayList<>(names.size() + 1);
      entry.addAll(names);
      entry.add(rules.spelling().normal(name));
      return entry;
    }
  }

  private static boolean isFound(Reach reach, List<String> entry) {
    return reach.seeking()
        && requireNonNull(reach.root().pattern()).matches(entry, reach.root().start(), true);
  }

  private boolean excludes(Reach reach, List<String> entry, Event.Kind kind) {
    return exclude.selects(
        exclude.lastMatch(entry, reach.root().start(), kind == Event.Kind.DIRECTORY));
  }

  private boolean includes(Reach reach, List<String> entry, Event.Kind kind) {
    int last = lastInclude(reach, entry, kind);
    return last == Patterns.NONE ? includesTheRest : include.selects(last);
  }

  private int lastInclude(Reach reach, List<String> entry, Event.Kind kind) {
    return Math.max(
        reach.included(),
        include.lastMatch(entry, reach.root().start(), kind == Event.Kind.DIRECTORY));
  }
}
