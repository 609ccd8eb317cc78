package dev.watchpot.app.config;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns {@code /srv/{a,b}} in {@code paths} into two paths, as a shell does. */
final class PathBraces {
  private static final Pattern CHOICE = Pattern.compile("\\{([^{},]*+,[^{}]*+)}");
  private static final int MAX_PATHS = 1_000;

  private PathBraces() {}

  /**
   * Returns one path for each choice, and also the path with the braces, since a file may have that
   * name.
   */
  static List<Path> expand(String text, ConfigContext context) {
    List<Path> paths = new ArrayList<>();
    Deque<String> open = new ArrayDeque<>(List.of(text));
    while (!open.isEmpty()) {
      if (paths.size() + open.size() > MAX_PATHS) {
        throw new IllegalArgumentException(
            "the braces make more than " + MAX_PATHS + " paths; use a * in place of them");
      }
      String next = open.remove();
      Matcher choice = CHOICE.matcher(next);
      if (choice.find() && isBeforePattern(choice.start(), next)) {
        for (String word : choice.group(1).split(",", -1)) {
          open.add(next.substring(0, choice.start()) + word + next.substring(choice.end()));
        }
      } else {
        paths.add(context.path(next));
      }
    }
    paths.add(context.path(text));
    return paths.stream().distinct().toList();
  }

  /** From the first name with a star on, the path is a pattern, which reads its own braces. */
  private static boolean isBeforePattern(int index, String path) {
    int star = path.indexOf('*');
    return star < 0 || index < path.lastIndexOf('/', star);
  }
}
