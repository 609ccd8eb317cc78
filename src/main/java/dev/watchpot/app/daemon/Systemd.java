package dev.watchpot.app.daemon;

import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;

import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.linux.Linux;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Strftime;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.delivery.Courier;
import dev.watchpot.engine.Report;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Step;
import dev.watchpot.watch.monitor.Monitor;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the service manager how things stand, if there is one that listens. */
final class Systemd {
  private static final Logger LOG = LoggerFactory.getLogger(Systemd.class);
  private static final Duration STATUS_INTERVAL = ofSeconds(2);

  /** No monitor at work is silent for this long, however short the watchdog's timeout. */
  private static final Duration MIN_TIMEOUT = ofSeconds(5);

  private final @Nullable String socket;
  private final Duration watchdog;
  private final AtomicBoolean warned = new AtomicBoolean();

  Systemd(Map<String, String> environment) {
    socket = environment.get("NOTIFY_SOCKET");
    String micros = environment.getOrDefault("WATCHDOG_USEC", "");
    String pid = environment.get("WATCHDOG_PID");
    boolean ours = pid == null || pid.equals(Long.toString(ProcessHandle.current().pid()));
    watchdog =
        ours && micros.matches("[1-9]\\d{3,14}")
            ? ofNanos(Long.parseLong(micros) * 1_000)
            : Watch.NEVER;
  }

  /** Keeps the status line fresh, and the watchdog fed for as long as no watch is wedged. */
  void follow(Supplier<Report> reports, Health health, Scheduler timers) {
    if (socket != null) {
      timers.every(
          Durations.min(
              STATUS_INTERVAL, watchdog.equals(Watch.NEVER) ? watchdog : watchdog.dividedBy(3)),
          "",
          last -> {
            Report report = reports.get();
            String status = status(report, health.problems());
            if (!status.equals(last)) {
              send("STATUS=" + status);
            }
            if (!watchdog.equals(Watch.NEVER) && !isWedged(report)) {
              send("WATCHDOG=1");
            }
            return Step.again(status);
          });
    }
  }

  void ready() {
    send("READY=1");
  }

  void reloading() {
    // On Linux this is the very clock that systemd compares with.
    send("RELOADING=1\nMONOTONIC_USEC=" + System.nanoTime() / 1_000);
  }

  void stopping() {
    send("STOPPING=1");
  }

  boolean isWedged(Report report) {
    Duration timeout = Durations.max(watchdog, MIN_TIMEOUT);
    return report.watches().stream().anyMatch(watch -> watch.silence().compareTo(timeout) > 0);
  }

  static String status(Report report, List<Trouble> problems) {
    if (!problems.isEmpty()) {
      return "Needs attention: "
          + Names.printable(problems.get(0).text())
          + (problems.size() > 1 ? " (and " + (problems.size() - 1) + " more)" : "");
    }
    List<Monitor.Status> running =
        report.watches().stream()
            .filter(watch -> watch.state() != Report.State.STOPPED)
            .map(Report.OfWatch::status)
            .toList();
    long starting = running.stream().filter(status -> status.sweeps() == 0).count();
    long backlog = report.listeners().stream().mapToLong(Courier.Status::backlog).sum();
    return "Watching "
        + Words.count(running.stream().mapToLong(Monitor.Status::entries).sum(), "entry")
        + " in "
        + running.size()
        + (running.size() == 1 ? " watch" : " watches")
        + (starting == 0 ? "" : "; " + Words.count(starting, "first sweep") + " under way")
        + running.stream()
            .map(Monitor.Status::quietSince)
            .max(Instant::compareTo)
            .map(
                time ->
                    "; quiet since "
                        + new Strftime("%F %T").format(time.atZone(ZoneId.systemDefault())))
            .orElse("")
        + (backlog == 0 ? "" : "; " + Words.count(backlog, "event") + " to deliver");
  }

  private void send(String message) {
    try {
      if (socket != null && Linux.obstacle().isPresent()) {
        throw new IOException(Linux.obstacle().get());
      } else if (socket != null) {
        Linux.send(socket, message + "\n");
      }
    } catch (IOException e) {
      if (!warned.getAndSet(true)) {
        LOG.warn("cannot notify systemd at {}: {}", socket, Words.reason(e));
      }
    }
  }
}
