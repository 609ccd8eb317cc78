package dev.watchpot.app.daemon;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.ConfigFile;
import dev.watchpot.app.config.ServiceVariables;
import dev.watchpot.app.config.Settings;
import dev.watchpot.app.control.ControlServer;
import dev.watchpot.base.linux.Linux;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.base.text.Words;
import dev.watchpot.engine.Engine;
import dev.watchpot.engine.OwnFiles;
import dev.watchpot.engine.Plan;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Timekeeper;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The life of a running Watchpot: start, reloads, and an orderly end. There is one a process. */
public final class Daemon {
  private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);

  /** The end waits no longer, even for a log whose reader has stalled. */
  private static final long LONGEST_STOP_SECONDS = 12;

  /** A start or a reload waits no longer for a huge tree or a hung share. */
  static final Duration FIRST_SWEEPS = ofSeconds(20);

  private final List<ControlServer> servers = new CopyOnWriteArrayList<>();
  private static final long SMALL_HEAP = 16 << 20;

  private final boolean once;
  private final Timekeeper time = Timekeeper.system();
  private final Systemd systemd = new Systemd(System.getenv());

  /** Signals that come during a reload make one more, not one each. */
  private final Semaphore hangups = new Semaphore(0);

  private final AtomicBoolean leaving = new AtomicBoolean();
  private final Log log = new Log(this::leave);

  /** With {@code once}, each watch ends after one sweep. */
  public Daemon(boolean once) {
    this.once = once;
  }

  /** Runs as a file says, reading it again at each SIGHUP. Returns the exit status. */
  public int run(Path file) throws ConfigException, IOException, InterruptedException {
    Signals.handleHangups(hangups::release);
    ConfigFile.Loaded config = new ConfigFile(file, ServiceVariables.forDaemon(file)).load();
    return run(config.settings(), config);
  }

  /** Runs until every watch has ended. Returns the exit status. */
  public int run(Settings settings) throws IOException, InterruptedException {
    return run(settings, null);
  }

  private int run(Settings settings, ConfigFile.@Nullable Loaded config)
      throws IOException, InterruptedException {
    if (once && settings.stateDir() == null) {
      throw new IllegalArgumentException(
          "--once compares with the saved state; name a folder for it with state-dir");
    }
    try (Log.Prepared first = log.prepare(settings.log())) {
      first.apply();
    }
    settings.warnings().forEach(LOG::warn);
    boolean delivered;
    try (var engine = new Engine(settings.stateDir(), log, once, time)) {
      Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(engine), "watchpot-stop"));
      if (settings.metrics() != null && !once) {
        new Metrics(engine::report).serve(settings.metrics());
      }
      Reloader reloader = config == null ? null : new Reloader(config, engine, log, systemd);
      var answers = new Answers(engine, settings, reloader, log, time, time.now());
      engine.sendWithHeartbeats(answers::problems);
      engine.apply(plan(settings));
      if (!once) {
        listen(settings, answers);
      }
      systemd.follow(engine::report, Scheduler.background(time));
      if (Stdio.OUT.isTerminal()) {
        Threads.start("watchpot-progress", new ProgressLine(engine::report, log));
      }
      if (Stdio.OUT.isPipe()) {
        Threads.start("watchpot-pipe", this::leaveWithTheReader);
      }
      if (reloader != null && !once) {
        Threads.start("watchpot-reload", () -> serveReloads(reloader));
      }
      engine.awaitWatching(FIRST_SWEEPS);
      systemd.ready();
      if (!once) {
        giveBackMemory(engine);
      }
      delivered = engine.await();
      closeSockets();
    } catch (IOException e) {
      LOG.debug("cannot start", e);
      throw e;
    } finally {
      log.awaitMessages();
    }
    log.flush();
    return delivered ? Exit.DONE : Exit.UNDELIVERED;
  }

  /**
   * The service answers in its own folder too, so that systemctl finds it whatever the config says.
   */
  private void listen(Settings settings, Answers answers) {
    Set<Path> folders = new LinkedHashSet<>();
    Optional.ofNullable(settings.stateDir()).map(OwnFiles::real).ifPresent(folders::add);
    serviceFolder().map(OwnFiles::real).ifPresent(folders::add);
    for (Path folder : folders) {
      try {
        servers.add(new ControlServer(folder, answers.byCommand(folder)));
      } catch (IOException | UnsupportedOperationException e) {
        LOG.warn(
            "cannot make a socket in {} ({}), so status, why, reload and expect get no answer",
            folder,
            Words.why(e));
      }
    }
  }

  /**
   * Only the process that systemd itself started owns it. A listener's command inherits the name.
   */
  private static Optional<Path> serviceFolder() {
    return Optional.ofNullable(System.getenv("STATE_DIRECTORY"))
        .filter(folders -> System.getenv("NOTIFY_SOCKET") != null && !folders.isBlank())
        .map(folders -> Path.of(folders.split(":", 2)[0]));
  }

  private void serveReloads(Reloader reloader) {
    try {
      while (true) {
        hangups.acquire();
        hangups.drainPermits();
        reloader.reload();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns what an engine is to do with these settings. */
  public static Plan plan(Settings settings) {
    List<Path> written = new ArrayList<>(settings.outputs());
    written.addAll(Log.files(settings.log()));
    serviceFolder().ifPresent(folder -> written.add(folder.resolve(StateFiles.SOCKET)));
    return new Plan(
        settings.watches(),
        settings.routes(),
        written,
        settings.retention(),
        settings.host(),
        settings.packageRoot());
  }

  /** A first sweep needs more memory than any later one, and an idle heap is never collected. */
  private static void giveBackMemory(Engine engine) {
    Threads.start(
        "watchpot-memory",
        () -> {
          try {
            engine.awaitWatching(ofDays(1));
            if (Runtime.getRuntime().totalMemory() > SMALL_HEAP) {
              System.gc();
            }
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
        });
  }

  private void leaveWithTheReader() {
    if (Linux.awaitHangUp()) {
      leave();
    }
  }

  /** On a thread of its own, since the caller may hold a lock that the end needs. */
  private void leave() {
    if (!leaving.getAndSet(true)) {
      Threads.start("watchpot-leave", () -> System.exit(Exit.DONE));
    }
  }

  /** Before the folder is unlocked, or the socket that goes could be the next daemon's. */
  private synchronized void closeSockets() {
    servers.forEach(IOUtils::closeQuietly);
    servers.clear();
  }

  private void stop(Engine engine) {
    systemd.stopping();
    closeSockets();
    try {
      SECONDS.timedJoin(Threads.start("watchpot-close", engine::close), LONGEST_STOP_SECONDS);
      log.awaitMessages();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
