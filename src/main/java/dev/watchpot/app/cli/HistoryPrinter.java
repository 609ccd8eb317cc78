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
import dev.watchpot.base.text.Strftime;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.kafka.FleetHistory;
import dev.watchpot.deliver.summary.Summary;
import dev.watchpot.format.EventParser;
import dev.watchpot.format.Json;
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
final class HistoryPrinter implements FleetHistory.Printer {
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
  private long printed;
  private long damaged;
  private Optional<String> cursorWarning = Optional.empty();

  HistoryPrinter(Arguments given) throws ConfigException {
    this.given = given;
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
                .map(text -> HistoryTimes.end(text, given.option("--since").orElse(""), now))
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
      readSaved(given.savedState());
    }
    if (asSummary && (cursor == null || summary.count() > 0 || cursorWarning.isPresent())) {
      // The page is often mailed, and its reader never sees standard error.
      String page =
          cursorWarning.map(warning -> warning + "\n").orElse("")
              + summary.page(Summary.LINES - (cursorWarning.isPresent() ? 1 : 0), query.paths());
      out.write(page.getBytes(UTF_8));
    }
    flush();
    if (damaged > 0) {
      Stdio.complain(
          "warning: skipped "
              + Words.count(damaged, "damaged event")
              + "; check the disk that the state is on");
    }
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
          throw new UsageException(
              "the history knows no watch '" + watch + "'" + Words.hint(watch, known));
        }
      }
      readNew(history);
      explainGaps(history);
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
    cursorWarning = cursor.read(history, query, this::print);
    cursorWarning.ifPresent(Stdio::complain);
  }

  /** An answer that lacks events must not look complete. */
  private void explainGaps(History history) throws IOException {
    history
        .droppedUntil()
        .filter(dropped -> given.has("--since") && !dropped.isBefore(query.since()))
        .ifPresent(
            dropped ->
                Stdio.complain(
                    "warning: the events up to "
                        + new Strftime("%F %T").local(dropped)
                        + " are no longer saved; to keep more, raise history-keep or history-max-size"));
    String by = query.by();
    if (by == null || printed > 0) {
      return;
    }
    Set<String> known = history.writers();
    if (!known.contains(by)) {
      Stdio.complain(
          "warning: no saved event names the writer '"
              + by
              + "'"
              + (known.isEmpty()
                  ? "; only a watch with 'who: true' saves writers"
                  : Words.hint(by, known)));
    }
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
    printed++;
    if (asJson && Json.isJson(new String(json, UTF_8))) {
      out.write(json);
      out.write('\n');
      return;
    }
    Event event;
    try {
      event = EventParser.event(json, FileSystems.getDefault());
    } catch (IOException e) {
      damaged++;
      return;
    }
    if (asSummary) {
      summary.add(event);
    } else {
      out.write((fleet ? lines.withHost(event) : lines.of(event)).getBytes(UTF_8));
    }
  }
}
