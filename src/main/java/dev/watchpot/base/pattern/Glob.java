package dev.watchpot.base.pattern;

import dev.watchpot.base.path.Pathnames;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/**
 * A pattern for paths. It is matched name by name, without a regular expression, so no file name
 * can make it slow. The names that it is given must be {@linkplain Spelling#normal normal}.
 */
public final class Glob {
  private static final String ANY_DEPTH = "**";
  private static final int MAX_CHOICES = 1_000;
  private static final int MAX_NAMES = 60;

  /**
   * What is left of the pattern when one choice is made in each pair of braces. {@code anyDepth}
   * has a bit for each name that is "**".
   */
  private record Choice(
      List<String> names, long anyDepth, boolean absolute, boolean anchored, boolean foldersOnly) {}

  private final List<Choice> choices = new ArrayList<>();
  private final Spelling spelling;

  /** Compiles {@code pattern}, or throws an {@link IllegalArgumentException} that says why not. */
  public static Glob of(String pattern, Spelling spelling) {
    return new Glob(pattern, spelling);
  }

  private Glob(String pattern, Spelling spelling) {
    this.spelling = spelling;
    Deque<String> open = new ArrayDeque<>(List.of(pattern));
    for (int steps = 0; !open.isEmpty(); steps++) {
      if (steps > MAX_CHOICES || pattern.length() > 4096) {
        throw new IllegalArgumentException(
            "a pattern is too long, or has too many {a,b} choices; split it up");
      }
      String text = open.pop();
      List<Integer> marks = braces(text);
      for (int i = 1; i < marks.size(); i++) {
        open.push(
            text.substring(0, marks.get(0))
                + text.substring(marks.get(i - 1) + 1, marks.get(i))
                + text.substring(marks.get(marks.size() - 1) + 1));
      }
      if (marks.isEmpty()) {
        choices.add(choice(text));
      }
    }
  }

  /** Returns whether an entry matches, given its names from the top and where the watch starts. */
  public boolean matches(List<String> path, int start, boolean isFolder) {
    for (Choice choice : choices) {
      if ((isFolder || !choice.foldersOnly()) && matches(choice, path, start)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns whether it ends in a slash and matches a folder. Above the watch, it must be absolute.
   */
  boolean matchesAsFolder(List<String> path, int start) {
    return choices.stream()
        .anyMatch(
            choice ->
                choice.foldersOnly()
                    && (choice.absolute() || path.size() >= start)
                    && matches(choice, path, start));
  }

  boolean matchesAbsolutely(List<String> folder) {
    return choices.stream().anyMatch(choice -> choice.absolute() && matches(choice, folder, 0));
  }

  private boolean matches(Choice choice, List<String> path, int start) {
    int from = choice.absolute() ? 0 : choice.anchored() ? start : path.size() - 1;
    return (reached(choice, path, from) >>> choice.names().size()) != 0;
  }

  /**
   * Returns, for each choice in its braces, the stretches without a wildcard that its names have.
   */
  List<List<String>> plainTexts() {
    return choices.stream()
        .map(choice -> choice.names().stream().flatMap(Glob::plainTexts).toList())
        .toList();
  }

  private static Stream<String> plainTexts(String name) {
    List<String> texts = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= name.length(); i++) {
      if (i == name.length() || "*?[\\".indexOf(name.charAt(i)) >= 0) {
        texts.add(name.substring(start, i));
        if (name.startsWith("[", i) || name.startsWith("\\", i)) {
          // What follows a class or an escape is not worth the parsing.
          break;
        }
        start = i + 1;
      }
    }
    return texts.stream().filter(text -> !text.isEmpty());
  }

  /** Returns whether something below this folder could match an anchored pattern. */
  public boolean leadsBelow(List<String> path, int start) {
    return choices.stream()
        .anyMatch(choice -> (reached(choice, path, start) & ~(1L << choice.names().size())) != 0);
  }

  /** Returns whether an absolute pattern could match an entry of this very folder. */
  boolean couldMatchIn(List<String> folder) {
    for (Choice choice : choices) {
      int lastName = choice.names().size() - 1;
      if (((reached(choice, folder, 0) >>> lastName) & 1) == 1) {
        return true;
      }
    }
    return false;
  }

  /** Returns a bit for each position in the pattern that the path can have led to. */
  private long reached(Choice choice, List<String> path, int from) {
    List<String> names = choice.names();
    long states = skipEmpty(choice, 1);
    for (int at = from; at < path.size() && states != 0; at++) {
      // A "**" takes any name, and can take more after it.
      long next = states & choice.anyDepth();
      long others = states & ~choice.anyDepth();
      for (int i = 0; i < names.size() && (others >>> i) != 0; i++) {
        if (((others >>> i) & 1) == 1 && matchesName(names.get(i), path.get(at))) {
          next |= 1L << (i + 1);
        }
      }
      states = skipEmpty(choice, next);
    }
    return states;
  }

  /** A "**" may also take no name, so the position after it is reached too. */
  private static long skipEmpty(Choice choice, long states) {
    long more = states | (states & choice.anyDepth()) << 1;
    return more == states ? states : skipEmpty(choice, more);
  }

  private boolean matchesName(String pattern, String name) {
    int p = 0;
    int n = 0;
    int afterStar = -1;
    int starEnd = 0;
    while (n < name.length() || p < pattern.length()) {
      int next =
          p < pattern.length() && n < name.length() ? step(pattern, p, name.codePointAt(n)) : -1;
      if (pattern.startsWith("*", p)) {
        afterStar = ++p;
        starEnd = n;
      } else if (next >= 0) {
        p = next;
        n = name.offsetByCodePoints(n, 1);
      } else if (afterStar >= 0 && starEnd < name.length()) {
        // On a mismatch, it is enough to let the last star take one more character.
        starEnd = name.offsetByCodePoints(starEnd, 1);
        p = afterStar;
        n = starEnd;
      } else {
        return false;
      }
    }
    return true;
  }

  /** Returns where the pattern goes on if its item at {@code p} takes {@code c}, or else -1. */
  private int step(String pattern, int p, int c) {
    if (pattern.charAt(p) == '?') {
      return p + 1;
    }
    if (pattern.charAt(p) != '[') {
      int at = pattern.charAt(p) == '\\' && p + 1 < pattern.length() ? p + 1 : p;
      return spelling.isSame(pattern.codePointAt(at), c) ? pattern.offsetByCodePoints(at, 1) : -1;
    }
    boolean negated = "!^".indexOf(pattern.charAt(p + 1)) >= 0;
    int end = classEnd(pattern, p);
    int[] members = pattern.substring(p + (negated ? 2 : 1), end).codePoints().toArray();
    boolean found = false;
    for (int i = 0; i < members.length; ) {
      boolean range = i + 2 < members.length && members[i + 1] == '-';
      found |= spelling.isInRange(c, members[i], members[range ? i + 2 : i]);
      i += range ? 3 : 1;
    }
    return found != negated ? end + 1 : -1;
  }

  private static int classEnd(String text, int start) {
    boolean negated = text.startsWith("[!", start) || text.startsWith("[^", start);
    int end = text.indexOf(']', start + (negated ? 3 : 2));
    if (end < 0 || text.lastIndexOf('/', end) > start) {
      throw unclosed(text, '[');
    }
    return end;
  }

  /** Returns the positions of the first opening brace, its commas and its closing brace. */
  private static List<Integer> braces(String text) {
    List<Integer> marks = new ArrayList<>();
    int depth = 0;
    for (int i = 0; i < text.length(); ) {
      char c = text.charAt(i);
      depth += c == '{' ? 1 : 0;
      if (depth == 1 && "{,}".indexOf(c) >= 0) {
        marks.add(i);
      }
      if (c == '}' && depth > 0 && --depth == 0) {
        return marks;
      }
      i = c == '\\' ? i + 2 : c == '[' ? classEnd(text, i) + 1 : i + 1;
    }
    if (depth > 0) {
      throw unclosed(text, '{');
    }
    return marks;
  }

  private Choice choice(String text) {
    List<String> names = new ArrayList<>();
    for (String name : Pathnames.split(text)) {
      if (name.startsWith(ANY_DEPTH) && !name.equals(ANY_DEPTH)) {
        names.add(ANY_DEPTH);
      }
      if (!name.equals(".")) {
        names.add(spelling.normal(name));
      }
    }
    if (names.isEmpty() || names.size() > MAX_NAMES) {
      throw new IllegalArgumentException(
          "the pattern '" + text + "' must have from 1 to " + MAX_NAMES + " names");
    }
    if (names.get(names.size() - 1).equals(ANY_DEPTH)) {
      // A trailing ** means what is in the folder, and not the folder itself.
      names.add("*");
    }
    long anyDepth = 0;
    for (int i = 0; i < names.size(); i++) {
      anyDepth |= names.get(i).equals(ANY_DEPTH) ? 1L << i : 0;
    }
    return new Choice(
        names,
        anyDepth,
        text.startsWith("/"),
        Pathnames.split(text).size() > 1,
        text.endsWith("/"));
  }

  private static IllegalArgumentException unclosed(String text, char opener) {
    return new IllegalArgumentException(
        "the pattern '"
            + text
            + "' never closes its "
            + opener
            + "; write \\"
            + opener
            + " for the character itself");
  }
}
