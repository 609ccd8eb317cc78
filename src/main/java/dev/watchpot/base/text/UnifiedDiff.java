package dev.watchpot.base.text;

import static java.util.stream.Collectors.joining;

import com.github.difflib.DiffUtils;
import com.github.difflib.UnifiedDiffUtils;
import com.github.difflib.patch.ChangeDelta;
import com.github.difflib.patch.Chunk;
import com.github.difflib.patch.Patch;
import java.util.List;
import java.util.concurrent.CancellationException;

/** Unified diffs that are bounded in time and length. */
public final class UnifiedDiff {
  private static final int CONTEXT = 3;
  private static final int MAX_COMPARISONS = 1_000_000;
  private static final int MAX_CHARACTERS = 16 * 1024;
  private static final int LONGEST_LINE = 2_000;

  private UnifiedDiff() {}

  /** Returns the hunks that turn one text into the other; none if only line ends differ. */
  public static String between(String before, String after) {
    List<String> old = before.lines().toList();
    List<String> lines =
        UnifiedDiffUtils.generateUnifiedDiff(
            "", "", old, patch(old, after.lines().toList()), CONTEXT);
    var out = new StringBuilder();
    // The first two lines would name the files.
    for (int i = 2; i < lines.size(); i++) {
      if (out.length() > MAX_CHARACTERS) {
        return out + "\\ cut short: " + Words.count(lines.size() - i, "more line") + "\n";
      }
      String line = lines.get(i);
      if (line.startsWith("@@")) {
        line = line.replace(",1 ", " ");
        line = old.isEmpty() ? line.replace("-1,0", "-0,0") : line;
        line = after.isEmpty() ? line.replace("+1,0", "+0,0") : line;
      }
      out.append(cut(line)).append('\n');
    }
    return out.toString();
  }

  /** Returns the lines that were added to a file, of which {@code skipped} bytes are not shown. */
  public static String appended(String text, long skipped) {
    // After a gap, the first line is only the end of one.
    return "@@ at the end @@\n"
        + (skipped == 0 ? "" : "\\ cut short: only the last lines are shown\n")
        + text.lines()
            .skip(skipped > 0 && text.strip().contains("\n") ? 1 : 0)
            .map(line -> cut("+" + line) + "\n")
            .collect(joining());
  }

  private static String cut(String line) {
    return line.codePointCount(0, line.length()) > LONGEST_LINE
        ? line.substring(0, line.offsetByCodePoints(0, LONGEST_LINE)) + " [cut short]"
        : line;
  }

  private static Patch<String> patch(List<String> before, List<String> after) {
    int[] comparisons = {0};
    try {
      return DiffUtils.diff(
          before,
          after,
          (String a, String b) -> {
            if (++comparisons[0] > MAX_COMPARISONS) {
              throw new CancellationException();
            }
            return a.equals(b);
          });
    } catch (CancellationException e) {
      // The shortest diff costs the square of the edits. One big hunk is still a true diff.
      int same = 0;
      while (same < Math.min(before.size(), after.size())
          && before.get(same).equals(after.get(same))) {
        same++;
      }
      var patch = new Patch<String>();
      patch.addDelta(
          new ChangeDelta<>(
              new Chunk<>(same, before.subList(same, before.size())),
              new Chunk<>(same, after.subList(same, after.size()))));
      return patch;
    }
  }
}
