package dev.watchpot.watch.sensitive;

import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.pattern.Patterns;
import dev.watchpot.base.pattern.Spelling;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Says which of one watch's paths are sensitive. Thread-safe. */
public final class Sensitivity {
  /** The value of a rule that takes a place back. */
  private static final String NONE = "none";

  /** The value of the places that the watch itself names. */
  public static final String CUSTOM = "custom";

  /** A line of the built-in table, or a pattern of the watch's key {@code sensitive}. */
  public record Rule(String value, String pattern, String reason) {
    public boolean isSensitive() {
      return !value.equals(NONE);
    }
  }

  private final String root;
  private final List<String> texts;
  private final Patterns custom;

  /** The built-in places count from {@code packageRoot}. */
  public Sensitivity(Watch watch, Path packageRoot) {
    root = Pathnames.of(packageRoot);
    texts = watch.sensitive();
    custom = new Patterns(texts, watch.ignoreCase() ? Spelling.ANY_CASE : Spelling.ANY_ACCENTS);
  }

  /** Returns such as "accounts" for a path that lies at or below the {@code watched} one. */
  public Optional<String> of(String path, String watched, boolean isFolder) {
    return ownRule(path, watched, isFolder)
        .or(
            () ->
                fromRoot(path)
                    .filter(BuiltInPlaces::couldBeSensitive)
                    .flatMap(BuiltInPlaces::ruleFor))
        .filter(Rule::isSensitive)
        .map(Rule::value);
  }

  /** Returns the rule that decides, if there is one. */
  public Optional<Rule> rule(String path, String watched, boolean isFolder) {
    return ownRule(path, watched, isFolder)
        .or(() -> fromRoot(path).flatMap(BuiltInPlaces::ruleFor));
  }

  private Optional<Rule> ownRule(String path, String watched, boolean isFolder) {
    int last =
        texts.isEmpty()
            ? Patterns.NONE
            : custom.matchesAtOrAbove(path, watched, isFolder).max().orElse(Patterns.NONE);
    if (last == Patterns.NONE) {
      return Optional.empty();
    }
    return Optional.of(
        custom.selects(last)
            ? new Rule(CUSTOM, texts.get(last), "the watch's key 'sensitive' names it")
            : new Rule(NONE, texts.get(last), "the watch's key 'sensitive' takes it back"));
  }

  /** Returns the path as it is called inside the package root, if it lies there. */
  private Optional<String> fromRoot(String path) {
    return Pathnames.within(path, root) && !path.equals(root)
        ? Optional.of(root.equals(Pathnames.TOP) ? path : path.substring(root.length()))
        : Optional.empty();
  }

  /** Returns the built-in value of a path that counts from the top of the system. */
  public static Optional<String> builtIn(String path) {
    return BuiltInPlaces.ruleFor(path).filter(Rule::isSensitive).map(Rule::value);
  }
}
