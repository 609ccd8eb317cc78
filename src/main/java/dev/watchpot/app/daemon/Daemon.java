package dev.watchpot.app.daemon;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.ConfigFile;
import dev.watchpot.app.config.ServiceVariables;
import dev.watchpot.app.config.Settings;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.linux.Linux;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.path.FileIdentity;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.engine.Engine;
import dev.watchpot.engine.Plan;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Step;
import dev.watchpot.schedule.Timekeeper;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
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

  private static final long SMALL_HEAP = 16 << 20;
  private static final Duration CHECK_INTERVAL = ofSeconds(5);

  private final boolean once;
  private final Timekeeper time = Timekeeper.system();
  private final Systemd systemd = new Systemd(System.getenv());

  /** Signals that come during a reload make one more, not one each. */
  private final Semaphore hangups = new Semaphore(0);

  private final AtomicBoolean leaving = new AtomicBoolean();
  private final Health health = new Health(time);
  private final Log log = new Log(this::leave, health);
  private final FileIdentity java =
      FileIdentity.of(Path.of(System.getProperty("java.home"), "lib", "modules"));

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
      throw new UsageException(
          "--once compares with the saved state; name a folder for it with state-dir");
    }
    try (Log.Prepared first = log.prepare(settings.log())) {
      first.apply();
    }
    settings.warnings().forEach(LOG::warn);
    boolean delivered;
    try (var engine = new Engine(settings.stateDir(), log, once, health, time)) {

      if (settings.metrics() != null && !once) {
        new Metrics(engine::report, health).serve(settings.metrics());
      }
      Reloader reloader = config == null ? null : new Reloader(config, engine, log, systemd);
      var sockets = new ControlSockets(new Answers(engine, settings, reloader, time, time.now()));
      Runtime.getRuntime()
          .addShutdownHook(new Thread(() -> stop(engine, sockets), "watchpot-stop"));
      engine.apply(plan(settings));
      Scheduler timers = Scheduler.background(time);
      if (!once) {
        sockets.open();
        timers.every(
            CHECK_INTERVAL,
            sockets,
            same -> {
              checkSurroundings(same);
              return Step.again(same);
            });
      }
      systemd.follow(engine::report, health, timers);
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
      delivered = await(engine, sockets);
    } catch (IOException e) {
      LOG.debug("cannot start", e);
      throw e;
    } finally {
      log.awaitMessages();
    }
    log.flush();
    return delivered ? Exit.DONE : Exit.UNDELIVERED;
  }

  /** Looks for trouble that no part would notice by itself. */
  private void checkSurroundings(ControlSockets sockets) {
    sockets.open();
    log.checkOutput();
    // Java goes on with its old, deleted files, but can then start no program, and load no class
    // that it has not used yet.
    if (java.isGone()) {
      health.report(
          Health.Area.PROGRAM,
          "java",
          Trouble.problem(
              "Java was upgraded or removed since Watchpot started, so mail and package checks may fail",
              "run: systemctl restart watchpot"));
    }
  }

  private static boolean await(Engine engine, ControlSockets sockets)
      throws IOException, InterruptedException {
    try {
      return engine.await();
    } catch (IllegalStateException e) {
      if (e.getCause() instanceof IOException lostState) {
        throw lostState;
      }
      throw e;
    } finally {
      sockets.close();
    }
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
    ControlSockets.serviceFolder()
        .ifPresent(folder -> written.add(folder.resolve(StateFiles.SOCKET)));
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

  private void stop(Engine engine, ControlSockets sockets) {
    systemd.stopping();
    sockets.close();
    try {
      SECONDS.timedJoin(Threads.start("watchpot-close", engine::close), LONGEST_STOP_SECONDS);
      log.awaitMessages();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
