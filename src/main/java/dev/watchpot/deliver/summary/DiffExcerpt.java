package dev.watchpot.deliver.summary;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.base.hash.Sha256;
import dev.watchpot.base.text.Words;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The first lines that some diffs add and remove. The others are only counted. */
final class DiffExcerpt {
  /** The most lines that a message shows of one path. */
  static final int MAX_LINES = 20;

  private static final int LONGEST_LINE = 200;
  private static final String INDENT = "      ";

  /** What a reader wants to see first. */
  private enum Rank {
    ADDED,
    ADDED_COMMENT,
    REMOVED,
    REMOVED_COMMENT
  }

  private final Map<Rank, List<String>> kept = new EnumMap<>(Rank.class);
  private long lines;

  /** Two watches that cover one path give the same diff twice. */
  private String lastDigest = "";

  void add(String diff) {
    String digest = Sha256.of(diff.getBytes(UTF_8));
    if (digest.equals(lastDigest)) {
      return;
    }
    lastDigest = digest;
    for (String line : diff.split("\r?\n", -1)) {
      if (line.startsWith("+") || line.startsWith("-")) {
        lines++;
        List<String> some = kept.computeIfAbsent(rank(line), unused -> new ArrayList<>());
        if (some.size() < MAX_LINES) {
          some.add(Words.cutMiddle(line.replace('\t', ' '), LONGEST_LINE));
        }
      }
    }
  }

  /** Returns the room that it takes to show up to {@code most} lines, and to count the rest. */
  int wanted(int most) {
    return lines <= most ? (int) lines : most + 1;
  }

  /** Returns up to {@code most} lines and a count of the rest, as far as there is room. */
  List<Line> lines(int most, int room) {
    boolean allFit = lines <= Math.min(most, room);
    List<Line> shown = new ArrayList<>();
    kept.values().stream()
        .flatMap(List::stream)
        .limit(allFit ? lines : Math.min(most, Math.max(0, room - 1)))
        .forEach(text -> shown.add(new Line(INDENT, text, "", 0)));
    if (!allFit && room > 0) {
      shown.add(
          Line.of(
              INDENT
                  + "("
                  + Line.count(lines - shown.size(), shown.isEmpty() ? "changed line" : "more line")
                  + ")",
              0));
    }
    return shown;
  }

  private static Rank rank(String line) {
    String text = line.substring(1).strip();
    // In sudoers, #include and #1000 are no comments. So only a # with a space after it counts.
    boolean isComment = text.isEmpty() || text.equals("#") || text.startsWith("# ");
    return line.startsWith("+")
        ? (isComment ? Rank.ADDED_COMMENT : Rank.ADDED)
        : (isComment ? Rank.REMOVED_COMMENT : Rank.REMOVED);
  }
}
