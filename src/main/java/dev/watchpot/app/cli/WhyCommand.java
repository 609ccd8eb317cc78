package dev.watchpot.app.cli;

import static dev.watchpot.app.cli.Syntax.command;
import static dev.watchpot.app.cli.Syntax.flag;
import static dev.watchpot.app.cli.Syntax.positional;
import static dev.watchpot.app.cli.Syntax.withState;

import dev.watchpot.api.Watch;
import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.Settings;
import dev.watchpot.app.control.Page;
import dev.watchpot.app.control.Why;
import dev.watchpot.app.control.WhyText;
import dev.watchpot.app.daemon.Daemon;
import dev.watchpot.app.daemon.Exit;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.engine.OwnFiles;
import dev.watchpot.format.Json;
import dev.watchpot.state.History;
import dev.watchpot.state.StateException;
import dev.watchpot.watch.scope.Scope;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Model.CommandSpec;

/** Says whether a path is covered, and by which rule. */
final class WhyCommand implements Command {

  @Override
  public CommandSpec syntax() {
    return withState(
            command(
                "why",
                "Say whether a path is covered, and by which rule.",
                "watchpot why /srv/www/index.html"))
        .addPositional(positional("PATH", "0", "1", "A file or folder. It need not exist.").build())
        .addOption(flag("--json", "Print one JSON object."));
  }

  @Override
  public Map<String, String> exitStatuses() {
    return Map.of("0", "A watch covers the path.", "1", "No watch covers it, or asking failed.");
  }

  @Override
  public int run(Arguments given) throws ConfigException, IOException {
    Path path = Arguments.absolute(given.positional(0).orElseThrow());
    Optional<Json> live = given.askDaemon(Arguments.request("why", path), Arguments.QUICK);
    Optional<String> whyCannotAsk = live.isPresent() ? Optional.empty() : given.whyCannotAsk();
    if (whyCannotAsk.isPresent() && Files.notExists(given.configPath())) {
      throw new UsageException("Watchpot cannot be asked: " + whyCannotAsk.get());
    }
    Json why =
        withLastEvents(live.isPresent() ? live.get() : fromConfig(given, path))
            .with("cannot_ask", whyCannotAsk);
    Page page = Arguments.page();
    WhyText.write(why, page);
    given.print(why, page);
    return why.flag("covered") ? Exit.DONE : Exit.NO;
  }

  private static Json fromConfig(Arguments given, Path path) throws ConfigException {
    Settings settings = given.configWithoutDaemon().read();
    List<Path> written = new ArrayList<>(Daemon.plan(settings).written());
    Optional<Path> state = Optional.ofNullable(settings.stateDir());
    state.map(StateFiles::ownPaths).ifPresent(written::addAll);
    var own = new OwnFiles(written);
    Map<Watch, Scope> scopes = new LinkedHashMap<>();
    settings.watches().forEach(watch -> scopes.put(watch, own.scopeOf(watch)));
    return new Why(settings, path).answer(scopes, Map.of()).with("state_dir", state.map(Names::of));
  }

  private static Json withLastEvents(Json why) throws IOException {
    if (!why.flag("covered") || why.text("state_dir").isEmpty()) {
      return why;
    }
    Json watches = why.object("watches");
    try (var history = new History(Names.path(why.text("state_dir").get()))) {
      for (String name : why.object("watches").fields().keySet()) {
        Optional<byte[]> last = history.last(name, watches.object(name).text("path").orElse(""));
        watches =
            last.isEmpty()
                ? watches
                : watches.with(
                    name, watches.object(name).with("last_event", Json.parse(last.get())));
      }
    } catch (StateException e) {
      // Nothing is saved yet.
    }
    return why.with("watches", watches);
  }
}
