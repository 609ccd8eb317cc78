package dev.watchpot.deliver.summary;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The parts of a page in their order, and how they share its lines.
 *
 * @param loneDiff present if the page tells of just one event
 * @param events how many events all parts stand for
 */
record Layout(
    List<Line> top,
    HighlightList urgent,
    Folding others,
    HighlightList harmless,
    Explained explained,
    HighlightList confirmed,
    Optional<DiffExcerpt> loneDiff,
    List<Line> bottom,
    long events) {
  List<Line> lines(int room) {
    List<Line> runs = explained.runLines();
    List<Line> counts = explained.countLines();
    // The second heading only ends the first part.
    boolean hasSecondHeading = !urgent.isEmpty() && (others.wanted() > 0 || !harmless.isEmpty());
    int fixed =
        top.size()
            + (urgent.isEmpty() ? 0 : 1)
            + (hasSecondHeading ? 1 : 0)
            + runs.size()
            + counts.size()
            + bottom.size();

    var first =
        new Part(urgent.least(), loneDiff.isPresent() ? urgent.paths() : urgent.wanted(), 6);
    var second = new Part(1, others.wanted(), 2);
    var third = new Part(1, harmless.paths(), 1);
    var labels = new Part(1, explained.wantedForLabels(), 1);
    var usual = new Part(1, confirmed.paths(), 1);
    int left = Part.share(room - fixed, List.of(first, second, labels, usual, third));

    List<Line> lines = new ArrayList<>(top);
    if (!urgent.isEmpty()) {
      lines.add(Line.of("Look at these first", 0));
      lines.addAll(urgent.lines(first.room));
    }
    if (hasSecondHeading) {
      lines.add(Line.of("Other changes", 0));
    }
    lines.addAll(others.lines(second.room));
    lines.addAll(harmless.lines(third.room));
    // A change that is only counted has no path to show its diff under.
    if (Line.events(lines) > 0) {
      loneDiff.ifPresent(
          lone ->
              lines.addAll(
                  lone.lines(DiffExcerpt.MAX_LINES, Math.min(left, DiffExcerpt.MAX_LINES))));
    }
    lines.addAll(explained.labelLines(labels.room));
    lines.addAll(runs);
    lines.addAll(confirmed.lines(usual.room));
    lines.addAll(counts);

    lines.addAll(bottom);
    return left >= 0 ? lines : cut(lines, room);
  }

  /**
   * For a page that has too few lines for its parts. It drops the headings, and counts what is left
   * out.
   */
  private List<Line> cut(List<Line> all, int room) {
    List<Line> end = room > 2 + bottom.size() ? bottom : List.of();
    List<Line> lines = new ArrayList<>(all.subList(0, 1));
    all.stream()
        .filter(line -> line.events() > 0)
        .limit(Math.max(0, room - 2 - end.size()))
        .forEach(lines::add);
    long rest = events - Line.events(lines);
    if (room > 1 && rest > 0) {
      lines.add(Line.of("  " + Line.number(rest) + " more", rest));
    }
    lines.addAll(end);
    return lines;
  }

  /** A part of the page, and the lines that it gets. */
  private static final class Part {
    final int wanted;
    final int weight;
    int room;

    Part(int least, int wanted, int weight) {
      this.wanted = wanted;
      this.weight = weight;
      room = Math.min(least, wanted);
    }

    /** Returns how many lines are left. That is below zero if the parts need more. */
    static int share(int lines, List<Part> parts) {
      int left = lines - parts.stream().mapToInt(part -> part.room).sum();
      while (left > 0 && parts.stream().anyMatch(part -> part.room < part.wanted)) {
        for (Part part : parts) {
          int more = Math.min(left, Math.min(part.weight, part.wanted - part.room));
          part.room += more;
          left -= more;
        }
      }
      return left;
    }
  }
}
