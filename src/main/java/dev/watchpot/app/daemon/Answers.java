package dev.watchpot.app.daemon;

import dev.watchpot.api.Watch;
import dev.watchpot.app.config.Settings;
import dev.watchpot.app.control.ControlServer;
import dev.watchpot.app.control.Status;
import dev.watchpot.app.control.TestMessage;
import dev.watchpot.app.control.Why;
import dev.watchpot.app.control.WindowRequest;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.deliver.kafka.KafkaType;
import dev.watchpot.engine.Engine;
import dev.watchpot.engine.Report;
import dev.watchpot.engine.WatchTroubles;
import dev.watchpot.format.Json;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.planned.Window;
import dev.watchpot.watch.scope.Scope;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the daemon says to each command on its socket. Status and why wait for no watch. */
record Answers(
    Engine engine, Settings first, @Nullable Reloader reloader, Timekeeper time, Instant started) {

  /** Returns the handlers for the socket in a folder. */
  Map<String, ControlServer.Handler> byCommand(Path folder) {
    return Map.of(
        "status",
        request -> status(),
        "why",
        this::why,
        "reload",
        request -> reload(),
        "listeners",
        request -> listeners(),
        "test",
        request -> test(request.text("listener").orElseThrow()),
        "forget",
        this::forget,
        "expect",
        request -> expect(request, folder),
        "expect-end",
        this::endWindows);
  }

  private Settings inForce() {
    return reloader == null ? first : reloader.settings();
  }

  private Json test(String listener) throws InterruptedException {
    Json outcome = TestMessage.send(inForce(), listener);
    if (outcome.text("error").isEmpty()) {
      engine.passedTest(listener);
    }
    return outcome;
  }

  private Json listeners() {
    Optional<String> config =
        Optional.ofNullable(reloader).map(some -> Names.of(some.file().toAbsolutePath()));
    return Json.of(
        "config",
        config,
        "config_base64",
        config.flatMap(Json::exact),
        "limits",
        TestMessage.limits(inForce()));
  }

  private Json status() {
    return withTopics(
        Status.of(
            engine.report(),
            engine.health(),
            reloader == null ? List.of() : reloader.notes(),
            started));
  }

  /** A broker may create a mistyped topic, so an administrator has to see where events go. */
  private Json withTopics(Json status) {
    Json listeners = status.object("listeners");
    for (Route route : inForce().routes()) {
      if (listeners.fields().containsKey(route.name())) {
        listeners =
            listeners.with(
                route.name(),
                listeners.object(route.name()).with("topic", KafkaType.topicOf(route.listener())));
      }
    }
    return status.with("listeners", listeners);
  }

  private Json why(Json request) {
    Map<Watch, Scope> scopes = new LinkedHashMap<>();
    Map<String, Report.OfWatch> live = new HashMap<>();
    for (Report.OfWatch watch : engine.report().watches()) {
      scopes.put(watch.watch(), watch.scope());
      live.put(watch.name(), watch);
    }
    return new Why(inForce(), Names.path(request.name("path").orElseThrow()))
        .answer(scopes, live)
        .with("state_dir", Optional.ofNullable(first.stateDir()).map(Names::of));
  }

  private Json reload() throws InterruptedException {
    if (reloader == null) {
      throw new UsageException("this daemon was started with flags, so it has no config to reload");
    }
    Json outcome = reloader.reload();
    if (!outcome.texts("mistakes").isEmpty()) {
      return outcome;
    }
    List<String> late = engine.awaitWatching(Daemon.FIRST_SWEEPS);
    List<String> warnings = new ArrayList<>(outcome.texts("warnings"));
    engine.report().watches().stream()
        .flatMap(watch -> WatchTroubles.missingPaths(watch).stream())
        .forEach(note -> warnings.add("warning: " + note.text()));
    return outcome.with("late", late, "warnings", warnings);
  }

  private Json forget(Json request) throws IOException, InterruptedException {
    engine.forget(
        request.text("watch").orElseThrow(), request.name("path").map(Names::path).orElse(null));
    return Json.of("late", engine.awaitWatching(Daemon.FIRST_SWEEPS));
  }

  private Json expect(Json request, Path folder) throws IOException, InterruptedException {
    WindowRequest wanted = WindowRequest.from(request);
    String opener = request.text(ControlServer.PEER).orElseThrow();
    List<String> late = engine.expect(wanted.window(opener, time.now(), folder));
    List<String> bases =
        engine.report().watches().stream()
            .flatMap(watch -> watch.scope().bases().stream())
            .toList();
    return Json.of(
        "late",
        late,
        "unwatched",
        wanted.paths().stream()
            .filter(
                path ->
                    bases.stream()
                        .noneMatch(
                            base -> Pathnames.within(path, base) || Pathnames.within(base, path)))
            .map(Names::lossy)
            .toList());
  }

  private Json endWindows(Json request) throws IOException, InterruptedException {
    Engine.EndedWindows ended =
        engine.endWindows(
            window ->
                request.number("id").map(id -> id == window.id()).orElse(true)
                    && request.text("label").map(window.label()::equals).orElse(true));
    return Json.of(
        "ended", ended.windows().stream().map(Window::label).toList(), "late", ended.lateWatches());
  }
}
