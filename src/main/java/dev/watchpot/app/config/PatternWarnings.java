package dev.watchpot.app.config;

import dev.watchpot.base.path.Pathnames;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Patterns that are valid here, but were written for another watcher and mean something else. */
final class PatternWarnings {
  private static final Pattern REGEX =
      Pattern.compile("^\\^|(\\.\\w++|\\))\\$$|\\\\[.dw]|\\.\\+|\\(\\?[:=!<a-z]|\\([^|()]*+\\|");
  private static final Pattern EXTENDED_GLOB = Pattern.compile("(^|[/.])[@+!?]\\(.*\\)");
  private static final Pattern BACKSLASH = Pattern.compile("\\w\\\\(\\w|\\*[*.])");
  private static final Pattern EXTENSION =
      Pattern.compile(
          "(?i)\\.(c|conf|css|csv|go|html|java|jpe?g|js|json|log|md|pdf|php|png|py|rs|ts|txt|xml|ya?ml)");
  private static final Pattern PLAIN_NAME = Pattern.compile("[\\w.-]++");

  private PatternWarnings() {}

  /** Judges one value of any key. */
  static Optional<String> aboutValue(String key, String text) {
    if (key.equals("sensitive")
        && text.matches(
            "!?(true|false|yes|no|accounts|sudo|ssh|login|jobs|services|libraries|boot|updates|trust|monitoring)")) {
      return Optional.of(
          "this is read as a file's name; the built-in places need no setting, and to take one back write its path, like \"!/etc/hosts\"");
    } else if (key.equals("exclude") && text.startsWith("${file:")) {
      return Optional.of(
          "the whole file is read as one pattern; to read one pattern from each line, name the file in 'exclude-from'");
    } else if (key.equals("paths") && text.startsWith("!")) {
      return Optional.of(
          "a ! is read as part of a name here; to leave something out, put it in 'exclude', without the !");
    }
    return Set.of("include", "exclude", "sensitive").contains(key)
        ? aboutPattern(text)
        : Optional.empty();
  }

  private static Optional<String> aboutPattern(String text) {
    if (text.startsWith("(?i)")) {
      return Optional.of(
          "this is no regular expression; write a pattern like \"*.jpg\", and set 'ignore-case'");
    } else if (EXTENDED_GLOB.matcher(text).find()) {
      return Optional.of("round brackets count as letters; for a choice write {a,b}");
    } else if (REGEX.matcher(text).find()) {
      return Optional.of(
          "this is not read as a regular expression; write a pattern like \"*.tmp\" or \"*.{c,h}\"");
    } else if (text.startsWith("+ ") || text.startsWith("- ")) {
      return Optional.of(
          "the sign is read as part of a name; put the pattern alone in '"
              + (text.startsWith("+") ? "include" : "exclude")
              + "'");
    } else if (BACKSLASH.matcher(text).find()) {
      return Optional.of("a backslash does not separate folders; write /");
    }
    return EXTENSION.matcher(text).matches()
        ? Optional.of(
            "this matches only the whole name "
                + text
                + "; for that ending write \"*"
                + text
                + "\"")
        : Optional.empty();
  }

  /** Judges the order of {@code include} or {@code exclude}. */
  static Optional<String> aboutList(String key, List<String> patterns) {
    if (patterns.isEmpty() || !patterns.get(0).startsWith("!")) {
      return Optional.empty();
    } else if (patterns.stream().anyMatch(pattern -> !pattern.startsWith("!"))) {
      return Optional.of(
          "a ! takes back only what an earlier pattern matched, so the first one does nothing; move it to the end");
    }
    return key.equals("exclude")
        ? Optional.of(
            "a ! takes back only what an earlier pattern excluded, so this does nothing; to leave it out remove the !, and to report nothing else put it in 'include' without the !")
        : Optional.empty();
  }

  /** In .gitignore and for rsync, a leading slash stands for the top of the tree. */
  static Optional<String> aboutAnchors(List<String> patterns, List<Path> paths) {
    List<String> tops = paths.stream().map(path -> top(Pathnames.of(path))).toList();
    if (!tops.stream().allMatch(PLAIN_NAME.asMatchPredicate())) {
      return Optional.empty();
    }
    return patterns.stream()
        .filter(pattern -> pattern.startsWith("/") && PLAIN_NAME.matcher(top(pattern)).matches())
        .filter(pattern -> tops.stream().noneMatch(top(pattern)::equalsIgnoreCase))
        .findFirst()
        .map(
            pattern ->
                pattern
                    + " is an absolute path outside the watch; to count from the watched folder write ."
                    + pattern);
  }

  private static String top(String path) {
    return Pathnames.split(path).stream().findFirst().orElse("");
  }
}
