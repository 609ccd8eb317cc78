package dev.watchpot.app.daemon;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.ConfigFile;
import dev.watchpot.app.config.ServiceVariables;
import dev.watchpot.app.config.Settings;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.engine.Engine;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts a config in force again, for a signal or a command, one at a time. */
final class Reloader {
  private static final Logger LOG = LoggerFactory.getLogger(Reloader.class);

  private final Path file;
  private final Engine engine;
  private final Log log;
  private final Systemd systemd;
  private final Settings first;
  private volatile ConfigFile.Loaded inForce;

  Reloader(ConfigFile.Loaded first, Engine engine, Log log, Systemd systemd) {
    file = first.path();
    this.first = first.settings();
    this.engine = engine;
    this.log = log;
    this.systemd = systemd;
    inForce = first;
  }

  Path file() {
    return file;
  }

  Settings settings() {
    return inForce.settings();
  }

  /** Returns how the config on disk differs from what is in force. */
  List<Trouble> notes() {
    ConfigFile.Loaded current = inForce;
    List<Trouble> notes = new ArrayList<>(ConfigNotes.of(current, this::onDisk));
    awaitingRestart(current.settings())
        .forEach(words -> notes.add(Trouble.note(words, "restart Watchpot")));
    return notes;
  }

  private ConfigFile onDisk() {
    return new ConfigFile(file, ServiceVariables.forDaemon(file));
  }

  private List<String> awaitingRestart(Settings next) {
    List<String> warnings = new ArrayList<>();
    if (!Objects.equals(first.stateDir(), next.stateDir())) {
      warnings.add("the new state-dir needs a restart to take effect");
    }
    if (!Objects.equals(first.metrics(), next.metrics())) {
      warnings.add("the new metrics needs a restart to take effect");
    }
    return warnings;
  }

  /** Returns the mistakes for which it was refused, or the warnings if it was not. */
  synchronized Json reload() throws InterruptedException {
    systemd.reloading();
    try {
      ConfigFile.Loaded loaded = onDisk().load();
      Settings next = loaded.settings();
      try (Log.Prepared nextLog = log.prepare(next.log())) {
        engine.apply(Daemon.plan(next), nextLog::apply);
      }
      inForce = loaded;
      engine.health().clear(Health.Area.CONFIG, "reload");
      LOG.info("reloaded {}", Names.of(file));
      List<String> warnings = new ArrayList<>(next.warnings());
      warnings.addAll(awaitingRestart(next));
      warnings.forEach(LOG::warn);
      return Json.of("config", Names.of(file), "warnings", warnings);
    } catch (ConfigException e) {
      return refuse(e.mistakes());
    } catch (IOException e) {
      LOG.debug("cannot reload", e);
      return refuse(List.of(Words.why(e)));
    } finally {
      log.awaitMessages();
      systemd.ready();
    }
  }

  private Json refuse(List<String> mistakes) {
    engine
        .health()
        .report(
            Health.Area.CONFIG,
            "reload",
            Trouble.problem(
                "the last reload was refused: " + mistakes.get(0),
                "fix the config and reload; the old one is still in force"));
    mistakes.forEach(
        mistake -> LOG.error("not reloaded, the old config stays in force: {}", mistake));
    return Json.of("mistakes", mistakes);
  }
}
