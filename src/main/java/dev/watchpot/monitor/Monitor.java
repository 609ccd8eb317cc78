package dev.watchpot.monitor;

import static java.time.Duration.ofNanos;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.scan.Scanner;
import dev.watchpot.scan.Scope;
import dev.watchpot.scan.Source;
import dev.watchpot.schedule.Handle;
import dev.watchpot.schedule.Pace;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Step;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.Checkpoint;
import dev.watchpot.text.Durations;
import dev.watchpot.text.LazyList;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One watch's loop. All its work runs on the timers that it is given, and so on one thread. */
public final class Monitor {
  private static final Logger LOG = LoggerFactory.getLogger(Monitor.class);
  private static final int SLOW_SWEEPS = 5;

  /** How a watch stands, as of its last sweep. */
  public record Status(
      long entries, int unreadable, long sweeps, Duration sweepTime, Instant quietSince) {}

  private interface Job {
    void run() throws InterruptedException;
  }

  private final Watch watch;
  private final Scope scope;
  private final Start start;
  private final Outlet outlet;
  private final Scheduler timers;
  private final Timekeeper time;
  private final Progress progress;
  private final Scanner scanner;
  private final Settler settler;
  private final Sweeper sweeper;
  private final Narrator narrator;
  private final Outages outages;
  private Boredom boredom;
  private List<Handle<?>> alarms = List.of();
  private @Nullable Checkpoint published;
  private @Nullable Throwable failure;
  private boolean once;
  private boolean paused;
  private int slowSweeps;
  private volatile Status status;

  /** Makes a monitor, which closes {@code timers}, a blocking scheduler, when it ends. */
  public Monitor(
      Watch watch, Scope scope, Start start, Outlet outlet, Scheduler timers, Timekeeper time) {
    this(
        watch, scope, Source.of(watch.paths().get(0).getFileSystem()), start, outlet, timers, time);
  }

  Monitor(
      Watch watch,
      Scope scope,
      Source source,
      Start start,
      Outlet outlet,
      Scheduler timers,
      Timekeeper time) {
    this.watch = watch;
    this.scope = scope;
    this.start = start;
    this.outlet = outlet;
    this.timers = timers;
    this.time = time;
    progress = new Progress(watch.name(), time);
    scanner = new Scanner(watch, scope, source, start.crew(), time, progress::reached);
    settler = new Settler(watch, time);
    sweeper = new Sweeper(watch, scanner, settler, start, progress);
    narrator = new Narrator(watch, scope, source, time);
    outages = new Outages(narrator, scope, start);
    boredom = new Boredom(watch, start.checkpoint(), time);
    status = new Status(0, 0, 0, Duration.ZERO, boredom.quietSince());
  }

  /** Watches until the watch is bored, or the thread is interrupted. */
  public void run() throws InterruptedException {
    if (watch.instant()) {
      scanner.listen(() -> after(Duration.ZERO, () -> sweep(false)));
    }
    every(watch.interval(), watch.pace(), () -> sweep(true));
    after(
        watch.heartbeat(),
        () ->
            every(
                watch.heartbeat(),
                Pace.FIXED_RATE,
                () -> publish(List.of(narrator.heartbeat(status)))));
    serve();
  }

  /** Sweeps once, and gives what it finds one chance to settle. The rest is the next run's. */
  public void runOnce() throws InterruptedException {
    once = true;
    after(
        Duration.ZERO,
        () -> {
          sweep(true);
          if (!settler.isIdle()) {
            after(settler.untilDue().plusMillis(1), () -> sweep(true));
          }
        });
    serve();
  }

  public Status status() {
    return status;
  }

  /** Returns how long it has been at work without a sign of life. Waiting on a share gives some. */
  public Duration silence() {
    return progress.silence();
  }

  private void serve() throws InterruptedException {
    try (scanner;
        timers) {
      timers.awaitAll();
    }
    if (failure instanceof InterruptedException interrupt) {
      throw interrupt;
    } else if (failure != null) {
      throw new IllegalStateException(
          "the watch '" + watch.name() + "' failed: " + failure, failure);
    }
  }

  private void sweep(boolean whole) throws InterruptedException {
    if (isPaused()) {
      return;
    }
    boolean first = status.sweeps() == 0;
    boolean overdue = boredom.left().compareTo(Duration.ZERO) <= 0;
    long began = time.nanoTime();
    Sweeper.Findings findings = sweeper.sweep(whole);
    Duration took = ofNanos(time.nanoTime() - began);
    List<Event> news = new ArrayList<>(outages.update(findings.faults(), sweeper.seen()));
    if (first) {
      news.add(0, begin());
    }
    if (!findings.changes().isEmpty()) {
      Duration quiet = boredom.quiet();
      if (boredom.reset()) {
        news.add(narrator.awake(quiet));
      }
    }
    status =
        new Status(
            sweeper.seen().entries(),
            outages.count(),
            status.sweeps() + (whole ? 1 : 0),
            whole ? took : status.sweepTime(),
            boredom.quietSince());
    publish(joined(news, findings));
    if (whole && !first) {
      adviseIfSlow(took);
    }
    planAhead(whole && overdue && findings.changes().isEmpty());
  }

  private Event begin() {
    for (String base : scope.bases()) {
      if (sweeper.seen().find(base).isEmpty() && !outages.covers(base)) {
        LOG.warn("[{}] {} does not exist; waiting for it", watch.name(), base);
      }
    }
    // A long first sweep is no quiet spell.
    boredom = new Boredom(watch, start.checkpoint(), time);
    return narrator.watching(sweeper.seen().entries(), once);
  }

  private List<Event> joined(List<Event> news, Sweeper.Findings findings) {
    Instant now = time.now();
    return new LazyList<>(
        news.size() + findings.changes().size(),
        i -> {
          progress.pulse();
          return i < news.size()
              ? news.get(i).toBuilder().time(now).build()
              : narrator.change(findings.changes().get(i - news.size()), findings, now);
        });
  }

  /** Acts on boredom that a full sweep has {@code confirmed}, and sets the next alarms. */
  private void planAhead(boolean confirmed) {
    boolean stops = watch.whenBored() == Watch.WhenBored.STOP;
    boolean postponed = !settler.isIdle() || (stops && (once || outages.hideChanges()));
    if (confirmed && !postponed) {
      if (stops) {
        timers.close();
      } else {
        boredom.alert();
      }
      publish(List.of(narrator.bored(boredom.quiet(), outages.count())));
    }
    if (!once) {
      alarms.forEach(Handle::cancel);
      alarms =
          List.of(
              after(settler.untilDue(), () -> sweep(false)),
              after(postponed ? Watch.NEVER : boredom.left(), () -> sweep(true)));
    }
  }

  private void publish(List<Event> events) {
    var checkpoint =
        new Checkpoint(
            sweeper.reported(), outages.reasons(), boredom.quietSince(), boredom.isAlerted());
    if (!events.isEmpty() || !checkpoint.equals(published)) {
      published = checkpoint;
      outlet.publish(events, checkpoint);
    }
  }

  private boolean isPaused() {
    boolean before = paused;
    paused = status.sweeps() > 0 && !outlet.hasRoom();
    if (paused && !before) {
      LOG.warn(
          "[{}] sweeps pause until the state can be saved; what changes meanwhile is reported then",
          watch.name());
    }
    return paused;
  }

  private void adviseIfSlow(Duration took) {
    if (slowSweeps < SLOW_SWEEPS) {
      slowSweeps = took.compareTo(watch.interval().dividedBy(2)) > 0 ? slowSweeps + 1 : 0;
      if (slowSweeps == SLOW_SWEEPS) {
        LOG.warn(
            "[{}] sweeps take {}, more than half the interval of {}; lengthen the interval (instant keeps it quick), exclude folders, or set max-depth",
            watch.name(),
            Durations.format(took),
            Durations.format(watch.interval()));
      }
    }
  }

  private Handle<?> after(Duration delay, Job job) {
    Handle<?> handle = timers.after(delay, () -> attempt(job));
    if (delay.equals(Watch.NEVER)) {
      handle.cancel();
    }
    return handle;
  }

  private void every(Duration interval, Pace pace, Job job) {
    timers.every(
        interval,
        pace,
        job,
        same -> {
          attempt(same);
          return Step.again(same);
        });
  }

  /** A monitor that has failed must not look like one that sees no changes. */
  private void attempt(Job job) {
    progress.working(true);
    try {
      job.run();
    } catch (InterruptedException | RuntimeException | Error e) {
      failure = e;
      timers.close();
    } finally {
      progress.working(false);
    }
  }
}
