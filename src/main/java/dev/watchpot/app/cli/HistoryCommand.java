package dev.watchpot.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.api.Event;
import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.LogSettings;
import dev.watchpot.app.config.ServiceVariables;
import dev.watchpot.app.daemon.Exit;
import dev.watchpot.app.daemon.Lines;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.kafka.FleetHistory;
import dev.watchpot.deliver.summary.Summary;
import dev.watchpot.format.EventParser;
import dev.watchpot.state.ChangeFilter;
import dev.watchpot.state.CursorFile;
import dev.watchpot.state.History;
import dev.watchpot.state.HistoryQuery;
import dev.watchpot.state.Only;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Skip;
import dev.watchpot.state.StateException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Prints past events. */
final class HistoryCommand implements FleetHistory.Printer {
  private static final long FOLLOW_MILLIS = 200;

  private final Arguments given;
  private final OutputStream out = new BufferedOutputStream(Stdio.OUT.open(), 1 << 16);
  private final Summary summary;
  private final Lines lines;
  private final boolean asJson;
  private final boolean asSummary;
  private final boolean fleet;
  private final HistoryQuery query;
  private @Nullable CursorFile cursor;
  private long last;
  private long pruned;

  HistoryCommand(Arguments given) throws ConfigException {
    this.given = given;
    if (given.has("--summary") && (given.has("--follow") || given.has("--json"))) {
      throw new IllegalArgumentException(
          "--summary is one page for people; leave out --follow and --json");
    }
    if (given.has("--host") && !given.has("--fleet")) {
      throw new IllegalArgumentException("--host chooses among many hosts; add --fleet");
    }
    if (given.has("--cursor-file") && given.has("--fleet")) {
      throw new IllegalArgumentException(
          "--cursor-file keeps a place in one state folder; with --fleet, use --since");
    }
    if (given.has("--cursor-file") && given.has("--until")) {
      throw new IllegalArgumentException(
          "--cursor-file would pass over the events after --until for good; leave out one of them");
    }
    asJson = given.has("--json");
    asSummary = given.has("--summary");
    fleet = given.has("--fleet");
    summary =
        new Summary(
            fleet
                ? "watchpot history --fleet -c " + Words.quoted(Names.of(given.configPath()))
                : ServiceVariables.historyCommand(given.stateDir()));
    LogSettings log = given.past().log();
    lines =
        new Lines(
            new LogSettings(LogSettings.Format.TEXT, log.level(), null, log.time(), log.message()),
            Stdio.OUT.style() == Lines.Style.COLOURED ? Lines.Style.COLOURED : Lines.Style.PLAIN);
    ZonedDateTime now = ZonedDateTime.now(ZoneId.systemDefault());
    Set<Event.Type> types = words("--event", Event.Type.class);
    query =
        new HistoryQuery(
            new Selection(
                Set.copyOf(given.all("--watch")),
                types.isEmpty() ? usualTypes() : types,
                words("--skip", Skip.class),
                new ChangeFilter(words("--only", Only.class), List.of()),
                false),
            given
                .option("--since")
                .map(text -> HistoryTimes.start(text, now))
                .orElse(HistoryQuery.BEGINNING),
            given
                .option("--until")
                .map(text -> HistoryTimes.end(text, now))
                .orElse(HistoryQuery.END),
            given.positionals().stream().map(Arguments::absolute).toList(),
            given.option("--by").orElse(null));
  }

  int run() throws ConfigException, IOException, InterruptedException {
    Optional<Path> cursorPath = given.option("--cursor-file").map(Arguments::absolute);
    cursor = cursorPath.isPresent() ? new CursorFile(cursorPath.get()) : null;
    if (fleet) {
      new FleetHistory(query, Set.copyOf(given.all("--host")), this, Stdio::complain)
          .read(given.topic(), this::follows);
    } else {
      readSaved(given.stateDir());
    }
    if (asSummary && (cursor == null || summary.count() > 0 || pruned > 0)) {
      // The page is often mailed, and its reader never sees standard error.
      String page =
          pruned == 0
              ? summary.page(Summary.LINES, query.paths())
              : summary.page(Summary.LINES - 1, query.paths()) + prunedText() + "\n";
      out.write(page.getBytes(UTF_8));
    }
    flush();
    return Exit.DONE;
  }

  /** A person would not find the changes among the heartbeats of many hosts. */
  private Set<Event.Type> usualTypes() {
    return fleet && !asJson
        ? EnumSet.complementOf(EnumSet.of(Event.Type.HEARTBEAT))
        : Selection.ALL.types();
  }

  private void readSaved(Path folder) throws IOException, InterruptedException {
    try (var history = new History(folder)) {
      for (String watch : query.selection().watches()) {
        Set<String> known = history.watches();
        if (!known.contains(watch)) {
          throw new IllegalArgumentException(
              "the history knows no watch '" + watch + "'" + Words.hint(watch, known));
        }
      }
      readNew(history);
    }
    while (follows()) {
      flush();
      Thread.sleep(FOLLOW_MILLIS);
      try (var history = new History(folder)) {
        readNew(history);
      } catch (StateException e) {
        // While the daemon starts or stops, the file can be busy for a moment.
        if (e.isDamaged()) {
          throw e;
        }
      }
    }
  }

  private <E extends Enum<E>> Set<E> words(String flag, Class<E> type) {
    return Words.parseAll(type, given.all(flag));
  }

  private void readNew(History history) throws IOException {
    if (cursor == null) {
      last = history.read(query, last, this::print);
      return;
    }
    pruned = cursor.read(history, query, this::print);
    if (pruned > 0) {
      Stdio.complain(prunedText());
    }
  }

  private String prunedText() {
    return "the history has dropped "
        + Words.count(pruned, "event")
        + " unread; read it more often, or raise history-keep or history-max-size";
  }

  private boolean follows() {
    return given.has("--follow") && Instant.now().isBefore(query.until());
  }

  @Override
  public void flush() throws IOException {
    out.flush();
    if (cursor != null) {
      cursor.save();
    }
  }

  @Override
  public void print(byte[] json) throws IOException {
    if (asJson) {
      out.write(json);
      out.write('\n');
      return;
    }
    Event event = EventParser.event(json, FileSystems.getDefault());
    if (asSummary) {
      summary.add(event);
    } else {
      out.write((fleet ? lines.withHost(event) : lines.of(event)).getBytes(UTF_8));
    }
  }
}
