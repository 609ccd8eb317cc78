package dev.watchpot.deliver.summary;

import java.util.ArrayList;
import java.util.List;

/**
 * The parts of a page in their order, and how they share its lines.
 *
 * @param firstDiff the diff of the first event, which is shown if there is no other event
 * @param events how many events all parts stand for
 */
record Layout(
    List<Line> top,
    HighlightList urgent,
    Folding others,
    HighlightList harmless,
    Explained explained,
    HighlightList confirmed,
    DiffExcerpt firstDiff,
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

    var urgentShare = new Share(urgent.least(), events == 1 ? urgent.paths() : urgent.wanted(), 6);
    var othersShare = new Share(1, others.wanted(), 2);
    var harmlessShare = new Share(1, harmless.paths(), 1);
    var labelShare = new Share(1, explained.wantedForLabels(), 1);
    var confirmedShare = new Share(1, confirmed.paths(), 1);
    int left =
        Share.divide(
            room - fixed,
            List.of(urgentShare, othersShare, labelShare, confirmedShare, harmlessShare));

    List<Line> lines = new ArrayList<>(top);
    if (!urgent.isEmpty()) {
      lines.add(Line.of("Look at these first", 0));
      lines.addAll(urgent.lines(urgentShare.lines()));
    }
    if (hasSecondHeading) {
      lines.add(Line.of("Other changes", 0));
    }
    lines.addAll(others.lines(othersShare.lines()));
    lines.addAll(harmless.lines(harmlessShare.lines()));
    // A change that is only counted has no path to show its diff under.
    if (events == 1 && Line.events(lines) > 0) {
      lines.addAll(firstDiff.lines(DiffExcerpt.MAX_LINES, Math.min(left, DiffExcerpt.MAX_LINES)));
    }
    lines.addAll(explained.labelLines(labelShare.lines()));
    lines.addAll(runs);
    lines.addAll(confirmed.lines(confirmedShare.lines()));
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
}
