package dev.watchpot.base.pattern;

import java.util.List;

/** A list of patterns in which the last match wins, and a leading {@code !} takes a match back. */
public final class Patterns {
  /** The position of the deciding pattern, where none matches. */
  public static final int NONE = -1;

  private final List<String> texts;
  private final List<Glob> globs;

  /** Compiles the list, or throws an {@link IllegalArgumentException} that says why not. */
  public Patterns(List<String> texts, Spelling spelling) {
    this.texts = texts;
    globs = texts.stream().map(text -> glob(text, spelling)).toList();
  }

  /** Throws an {@link IllegalArgumentException} that says why, if a pattern is malformed. */
  public static void check(String text) {
    glob(text, Spelling.EXACT);
  }

  private static Glob glob(String text, Spelling spelling) {
    return Glob.of(isException(text) ? text.substring(1) : text, spelling);
  }

  /** Returns the position of the last pattern that matches an entry. */
  public int lastMatch(List<String> path, int start, boolean isFolder) {
    int last = globs.size() - 1;
    while (last > NONE && !globs.get(last).matches(path, start, isFolder)) {
      last--;
    }
    return last;
  }

  /** Returns the position of the last pattern that ends in a slash and matches a folder. */
  public int lastForAllBelow(List<String> folder, int start) {
    int last = globs.size() - 1;
    while (last > NONE && !globs.get(last).matchesAsFolder(folder, start)) {
      last--;
    }
    return last;
  }

  public boolean selects(int position) {
    return position != NONE && !isException(texts.get(position));
  }

  public boolean hasOnlyExceptions() {
    return texts.stream().allMatch(Patterns::isException);
  }

  private static boolean isException(String text) {
    return text.startsWith("!");
  }
}
