package dev.watchpot.app.cli;

import static java.time.Duration.ofSeconds;

import dev.watchpot.api.Watch;
import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.Settings;
import dev.watchpot.app.control.Page;
import dev.watchpot.app.control.StatusText;
import dev.watchpot.app.control.Why;
import dev.watchpot.app.control.WhyText;
import dev.watchpot.app.daemon.Daemon;
import dev.watchpot.app.daemon.Exit;
import dev.watchpot.app.daemon.Lines;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.engine.OwnFiles;
import dev.watchpot.format.Json;
import dev.watchpot.state.Forgetting;
import dev.watchpot.state.History;
import dev.watchpot.state.StateException;
import dev.watchpot.watch.scope.Scope;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The commands that ask the running daemon. */
record Asking(Arguments given) {
  static final Duration QUICK = ofSeconds(5);
  private static final Duration SLOW = ofSeconds(80);

  private static final String NO_SOCKET =
      "this config has no state-dir, which is where a daemon answers";

  int status() throws ConfigException, IOException {
    Optional<Json> status = given.askDaemon(Json.of("command", "status"), QUICK);
    Page page = page();
    String headline =
        given.canAskDaemon() ? "Watchpot is not running." : "Watchpot cannot be asked.";
    String remedy = noAnswer();
    status.ifPresentOrElse(
        json -> StatusText.write(json, page),
        () -> page.line(Page.Tone.BAD, headline).line("    -> " + remedy));
    print(status.orElse(Json.of("running", false, "healthy", false)), page);
    return status.isEmpty() ? Exit.NOT_RUNNING : status.get().flag("healthy") ? Exit.DONE : Exit.NO;
  }

  int why() throws ConfigException, IOException, InterruptedException {
    Path path = Arguments.absolute(given.positional(0).orElseThrow());
    Optional<Json> live = given.askDaemon(request("why", path), QUICK);
    Json why = live.isPresent() ? live.get() : fromConfig(path);
    why = withLastEvents(why).with("cannot_ask", given.canAskDaemon() ? null : NO_SOCKET);
    Page page = page();
    WhyText.write(why, page);
    print(why, page);
    return why.flag("covered") ? Exit.DONE : Exit.NO;
  }

  int reload() throws ConfigException, IOException {
    Json outcome = given.askDaemon(Json.of("command", "reload"), SLOW).orElse(null);
    if (outcome == null) {
      Stdio.complain(
          (given.canAskDaemon() ? "there is nothing to reload: " : "cannot ask for a reload: ")
              + noAnswer());
      return Exit.NOT_RUNNING;
    } else if (!outcome.texts("mistakes").isEmpty()) {
      outcome.texts("mistakes").forEach(Stdio::complain);
      Stdio.complain("not reloaded; the old config stays in force");
      return Exit.USAGE;
    }
    outcome.texts("warnings").forEach(Stdio::complain);
    Page page = page().line("Reloaded " + outcome.text("config").orElse("") + ".");
    outcome
        .texts("late")
        .forEach(
            watch -> page.line("The watch " + watch + " has not finished its first sweep yet."));
    Stdio.print(page.toString());
    return Exit.DONE;
  }

  int forget() throws ConfigException, IOException {
    String watch = given.positional(0).orElseThrow();
    Path path = given.positional(1).map(Arguments::absolute).orElse(null);
    if (given.askDaemon(request("forget", path).with("watch", watch), SLOW).isEmpty()) {
      Forgetting.forget(given.stateDir(), watch, path);
      if (!given.canAskDaemon()) {
        Stdio.complain(
            "warning: that config has no state-dir, so this changed the service's state in "
                + given.stateDir());
      }
    }
    Stdio.print(
        page()
            .line(
                "forgot "
                    + (path == null ? "" : Names.of(path) + " in ")
                    + "the watch "
                    + watch
                    + "; what is there now is not reported as new")
            .toString());
    return Exit.DONE;
  }

  static Page page() {
    return Stdio.OUT.style() == Lines.Style.COLOURED
        ? Page.coloured(Instant.now())
        : Page.plain(Instant.now());
  }

  private Json fromConfig(Path path) throws ConfigException, InterruptedException {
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

  private static Json request(String command, @Nullable Path path) {
    Optional<String> name = Optional.ofNullable(path).map(Names::of);
    return Json.of("command", command, "path", name, "path_base64", name.flatMap(Json::exact));
  }

  String noAnswer() throws ConfigException {
    return given.canAskDaemon()
        ? notRunning(given.stateDir())
        : NO_SOCKET + "; set one, and restart";
  }

  static String notRunning(Path folder) {
    return "no daemon answers in "
        + folder
        + "; start it, or name its state folder with --state-dir or its config with -c";
  }

  private void print(Json json, Page page) throws IOException {
    Stdio.print(given.has("--json") ? json + "\n" : page.toString());
  }
}
