package dev.watchpot.app.cli;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.control.Page;
import dev.watchpot.app.control.WindowRequest;
import dev.watchpot.app.daemon.Exit;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.base.linux.TimeLimit;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.base.text.Words;
import dev.watchpot.engine.OwnFiles;
import dev.watchpot.format.Json;
import dev.watchpot.watch.planned.CommandLock;
import dev.watchpot.watch.planned.Window;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;

/** Has the daemon open and close windows of planned work. */
record WindowClient(Arguments given) {
  private static final Duration USUAL_LENGTH = Duration.ofHours(1);

  /** The daemon waits 20 seconds for its watches to sweep. */
  private static final Duration SWEEPS = Duration.ofSeconds(25);

  /** A path may lie on a share that hangs. */
  private static final TimeLimit TIME_LIMIT = new TimeLimit(2, Duration.ofSeconds(2));

  int forSomeTime() throws ConfigException, IOException, InterruptedException {
    Map<String, String> paths = realNames();
    WindowRequest request = request(paths, false);
    if (!isRunning() || !open(request, paths)) {
      Stdio.complain("no window was opened: " + given.noAnswer());
      return Exit.NOT_RUNNING;
    }
    Arguments.printLine(
        "Changes are planned as "
            + Words.quoted(request.label())
            + " for "
            + Durations.format(request.length())
            + ".");
    return Exit.DONE;
  }

  int end() throws ConfigException, IOException {
    Optional<String> label = given.positional(0).map(Names::lossy);
    Optional<Json> answer =
        isRunning() ? ask(Json.of("command", "expect-end", "label", label)) : Optional.empty();
    if (answer.isEmpty()) {
      Stdio.complain("no window was closed: " + given.noAnswer());
      return Exit.NOT_RUNNING;
    }
    warnOfLateEnd(answer.get());
    List<String> ended = answer.get().texts("ended");
    if (ended.isEmpty() && label.isPresent()) {
      Stdio.complain(
          "no open window has the label "
              + Words.quoted(label.get())
              + "; 'watchpot status' lists them");
      return Exit.NO;
    }
    Page page = Arguments.page();
    ended.forEach(one -> page.line("Closed the window " + Words.quoted(one) + "."));
    Stdio.print((ended.isEmpty() ? page.line("No window is open.") : page).toString());
    return Exit.DONE;
  }

  /** Runs a command inside a window. The command runs even if the window cannot be opened. */
  int around(List<String> command) throws InterruptedException {
    Closeable lock = null;
    WindowRequest request;
    try {
      Map<String, String> paths = realNames();
      request = request(paths, true);
      lock = isRunning() ? CommandLock.hold(given.stateDir(), request.id()) : null;
      if (lock == null || !open(request, paths)) {
        throw new IOException(given.noAnswer());
      }
    } catch (ConfigException | IOException | IllegalArgumentException e) {
      // A daemon that opens the window late then closes it at once.
      IOUtils.closeQuietly(lock);
      Stdio.complain("the command runs, but its changes are not planned: " + Words.why(e));
      return Foreground.run(command);
    }
    int status = Foreground.run(command);
    try {
      // The lock alone would close it too, but only after the script's next line has run.
      if (isRunning()) {
        ask(Json.of("command", "expect-end", "id", request.id()))
            .ifPresent(WindowClient::warnOfLateEnd);
      }
    } catch (ConfigException | IOException | IllegalArgumentException e) {
      Stdio.complain("the window closes when the daemon is back: " + Words.why(e));
    }
    IOUtils.closeQuietly(lock);
    return status;
  }

  private static void warnOfLateEnd(Json answer) {
    for (String watch : answer.texts("late")) {
      Stdio.complain(
          "the watch "
              + watch
              + " is slow; its changes are planned only where their times prove that they came before this end");
    }
  }

  private WindowRequest request(Map<String, String> realNames, boolean followsCommand) {
    return new WindowRequest(
        WindowRequest.newId(),
        given.positional(0).orElseThrow(),
        realNames.entrySet().stream()
            .flatMap(path -> Stream.of(path.getKey(), path.getValue()))
            .distinct()
            .toList(),
        given
            .option("--for")
            .map(Durations::parse)
            .orElse(followsCommand ? Window.LONGEST : USUAL_LENGTH),
        followsCommand,
        System.getenv("SUDO_USER"));
  }

  /** Returns false if no daemon is running. */
  private boolean open(WindowRequest request, Map<String, String> realNames)
      throws ConfigException, IOException {
    Json answer = ask(request.json()).orElse(null);
    if (answer == null) {
      return false;
    }
    Set<String> unwatched = Set.copyOf(answer.texts("unwatched"));
    realNames.forEach(
        (path, real) -> {
          if (unwatched.contains(Names.lossy(path)) && unwatched.contains(Names.lossy(real))) {
            Stdio.complain("no watch comes near " + path + "; name it as the config does");
          }
        });
    answer
        .texts("late")
        .forEach(
            watch ->
                Stdio.complain(
                    "the watch "
                        + watch
                        + " is slow; its changes are planned only after its next sweep"));
    return true;
  }

  /** Returns each path with its name without links, since a watch may know it by either. */
  private Map<String, String> realNames() {
    if (given.positionals(1).contains("")) {
      throw new UsageException("a path is empty; give it a value, or leave it out");
    }
    List<Path> paths = given.positionals(1).stream().map(Arguments::absolute).toList();

    Map<String, String> names = new LinkedHashMap<>();
    paths.forEach(
        path ->
            names.put(
                Pathnames.of(path),
                Pathnames.of(TIME_LIMIT.call(() -> OwnFiles.real(path)).orElse(path))));
    return names;
  }

  /**
   * This is asked first, so that a hung daemon gets no request that it could carry out too late.
   */
  private boolean isRunning() throws ConfigException, IOException {
    return given.askDaemon(Json.of("command", "status"), Arguments.QUICK).isPresent();
  }

  private Optional<Json> ask(Json request) throws ConfigException, IOException {
    return given.askDaemon(request, SWEEPS);
  }
}
