package dev.watchpot.deliver.summary;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Strftime;
import dev.watchpot.base.text.Words;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * Any number of events as one page, in bounded memory. What matters most comes first, and whatever
 * is left out is counted. For one thread at a time.
 */
public final class Summary {
  /** The length of a usual page. */
  public static final int LINES = 39;

  /** How the id of a test message starts. No config can give a real event such an id. */
  public static final String TEST_ID = "test-";

  static final String LAST_LINE = "To see everything: ";

  private static final long TREE_BYTES = 12 << 20;
  private static final int WIDE = 200;
  private static final int NARROW = 80;
  private static final Strftime MINUTE = new Strftime("%F %R");

  private final ZoneId zone;
  private final String historyCommand;
  private final Sources sources = new Sources();
  private final Highlights highlights = new Highlights();
  private final Explained explained = new Explained();
  private final ChangeTree tree;
  private final DiffExcerpt firstDiff = new DiffExcerpt();
  private Instant earliest = Instant.MAX;
  private Instant latest = Instant.MIN;
  private long changes;
  private long alarms;
  private long endedAlarms;
  private boolean test;

  /** {@code historyCommand} is such as "sudo watchpot history", or empty if no history is kept. */
  public Summary(String historyCommand) {
    this(historyCommand, ZoneId.systemDefault(), TREE_BYTES);
  }

  Summary(String historyCommand, ZoneId zone, long treeBytes) {
    this.historyCommand = historyCommand;
    this.zone = zone;
    tree = new ChangeTree(treeBytes);
  }

  /** Walks {@code events} once and keeps few of them, so they may be read from disk on the way. */
  public static Summary of(List<Event> events, String historyCommand) {
    var summary = new Summary(historyCommand);
    events.forEach(summary::add);
    return summary;
  }

  /**
   * Takes the next event. Heartbeats are passed over, and so is {@code watching} without a crash.
   */
  public void add(Event event) {
    Reason reason = Reason.of(event);
    if (event.type().isChange()) {
      changes++;
      explained.notePackageOf(event);
    } else if (reason == null) {
      return;
    } else if (reason.isAlarm()) {
      alarms++;
    } else {
      endedAlarms++;
    }
    if (!highlights.add(event, reason, tree) && !explained.add(event)) {
      tree.add(event);
    }
    if (count() == 1) {
      event.diff().ifPresent(firstDiff::add);
    }
    test = count() == 1 && event.id().startsWith(TEST_ID);
    sources.add(event);
    earliest = event.time().isBefore(earliest) ? event.time() : earliest;
    latest = event.time().isAfter(latest) ? event.time() : latest;
  }

  /** Returns how many events it tells of. */
  public long count() {
    return changes + alarms + endedAlarms;
  }

  /** Returns whether it tells only of the event that {@code watchpot test} sends. */
  public boolean isTest() {
    return test;
  }

  /** Returns such as "Needs a look: accounts and sudo on web1", unless nothing does. */
  public Optional<String> warning() {
    HighlightList urgent = highlights.urgent(sources);
    return urgent.isEmpty()
        ? Optional.empty()
        : Optional.of("Needs a look: " + Names.printable(urgent.topics()) + onHosts());
  }

  /** Returns such as "12 changes on web1, 2026-12-21 03:00 to 03:06". */
  public String overview() {
    if (test) {
      return "A test message from " + Names.printable(sources.hosts());
    } else if (endedAlarms > 0 && endedAlarms == count()) {
      return Line.count(endedAlarms, "alarm") + " ended" + onHosts() + ", " + period();
    }
    List<String> counts =
        Stream.of(
                Map.entry("change", changes),
                Map.entry("alarm", alarms),
                Map.entry("ended alarm", endedAlarms))
            .filter(kind -> kind.getValue() > 0)
            .map(kind -> Line.count(kind.getValue(), kind.getKey()))
            .toList();
    return counts.isEmpty()
        ? "No changes."
        : Words.list(counts, counts.size()) + onHosts() + ", " + period();
  }

  /**
   * Returns a page of at most {@code lines} lines, and one more for each thing that has changed
   * directly in one of the {@code opened} folders.
   */
  public String page(int lines, Collection<Path> opened) {
    return text(
        layout(opened.stream().map(Pathnames::of).collect(toSet())).lines(lines), Line.WHOLE);
  }

  /**
   * Returns a page of at most {@code lines} lines, whose size is at most {@code budget}. The page
   * is not escaped: {@code size} says how large a text will be once the caller has done that.
   */
  public String page(int lines, int budget, ToIntFunction<String> size) {
    if (test) {
      return overview() + "\nSomebody ran 'watchpot test'. No file has changed.\n";
    }
    Layout layout = layout(Set.of());
    for (int room = lines; room > 0; room -= Math.max(1, room / 8)) {
      List<Line> some = layout.lines(room);
      for (int width : List.of(Line.WHOLE, WIDE, NARROW)) {
        String page = text(some, width);
        if (size.applyAsInt(page) <= budget) {
          return page;
        }
      }
    }
    String start = warning().orElseGet(this::overview);
    while (!start.isEmpty() && size.applyAsInt(start) > budget) {
      start = start.substring(0, start.offsetByCodePoints(start.length(), -1));
    }
    return start;
  }

  /** Returns a page that names no file and quotes none. */
  public String counts() {
    return text(Stream.concat(firstLines().stream(), lastLine().stream()).toList(), Line.WHOLE);
  }

  private List<Line> firstLines() {
    return Stream.concat(warning().stream(), Stream.of(overview()))
        .map(text -> Line.of(text, 0))
        .toList();
  }

  private Layout layout(Set<String> opened) {
    return new Layout(
        firstLines(),
        highlights.urgent(sources),
        new Folding(tree.top, sources, opened),
        highlights.harmless(sources),
        explained,
        highlights.confirmed(sources),
        firstDiff,
        lastLine(),
        count());
  }

  private List<Line> lastLine() {
    if (count() == 0 || historyCommand.isEmpty()) {
      return List.of();
    }
    String command =
        historyCommand
            + " --since '"
            + MINUTE.format(earliest.atZone(zone))
            + "' --until '"
            + MINUTE.format(latest.plusSeconds(60).atZone(zone))
            + "'";
    return List.of(Line.of(LAST_LINE + Names.printable(command), 0));
  }

  private String onHosts() {
    String hosts = Words.cutMiddle(Names.printable(sources.hosts()), NARROW);
    return hosts.isEmpty() ? "" : " on " + hosts;
  }

  private String period() {
    ZonedDateTime from = earliest.atZone(zone);
    ZonedDateTime to = latest.atZone(zone);
    if (MINUTE.format(from).equals(MINUTE.format(to))) {
      return MINUTE.format(from);
    }
    boolean sameDay = from.toLocalDate().equals(to.toLocalDate());
    return MINUTE.format(from) + " to " + (sameDay ? new Strftime("%R") : MINUTE).format(to);
  }

  private static String text(List<Line> lines, int width) {
    return lines.stream().map(line -> line.text(width)).collect(joining("\n", "", "\n"));
  }
}
