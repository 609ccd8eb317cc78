package dev.watchpot.base.pattern;

import dev.watchpot.base.path.Pathnames;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A list of patterns in which the last match wins, and a leading {@code !} takes a match back. */
public final class Patterns {
  /** The position of the deciding pattern, where none matches. */
  public static final int NONE = -1;

  /** Up to this many patterns are quicker to try one by one. */
  private static final int FEW = 16;

  private final List<String> texts;
  private final List<Glob> globs;
  private final Spelling spelling;
  private final @Nullable PatternIndex index;

  /** Compiles the list, or throws an {@link IllegalArgumentException} that says why not. */
  public Patterns(List<String> texts, Spelling spelling) {
    this.texts = texts;
    this.spelling = spelling;
    globs = texts.stream().map(text -> glob(text, spelling)).toList();
    index = globs.size() > FEW ? PatternIndex.of(globs) : null;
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
    return last(path, glob -> glob.matches(path, start, isFolder));
  }

  /** Returns the position of the last pattern that ends in a slash and matches a folder. */
  public int lastForAllBelow(List<String> folder, int start) {
    return last(folder, glob -> glob.matchesAsFolder(folder, start));
  }

  /**
   * Returns the position of the last matching pattern for an entry, and for each folder above it.
   * Above the {@code watched} path, only an absolute pattern can match.
   */
  public IntStream matchesAtOrAbove(String path, String watched, boolean isFolder) {
    List<String> names = Pathnames.split(path).stream().map(spelling::normal).toList();
    // A file that is watched by its own name is matched as an entry of its folder.
    int start = Math.min(Pathnames.split(watched).size(), names.size() - 1);
    return IntStream.rangeClosed(1, names.size())
        .map(
            count -> {
              List<String> above = names.subList(0, count);
              return count > start
                  ? lastMatch(above, start, isFolder || count < names.size())
                  : last(above, glob -> glob.matchesAbsolutely(above));
            });
  }

  private int last(List<String> path, Predicate<Glob> matches) {
    BitSet candidates = index == null ? null : index.candidates(path);
    int last = globs.size();
    do {
      last = candidates == null ? last - 1 : candidates.previousSetBit(last - 1);
    } while (last > NONE && !matches.test(globs.get(last)));
    return last;
  }

  /** Returns whether the absolute pattern at this position could match an entry of a folder. */
  public boolean couldMatchIn(int position, List<String> folder) {
    return globs.get(position).couldMatchIn(folder);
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
