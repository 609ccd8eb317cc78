package dev.watchpot.watch.monitor;

import static java.time.Duration.ofNanos;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.lists.LazyList;
import dev.watchpot.base.text.Durations;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.pending.PendingChange;
import dev.watchpot.watch.pending.PendingChanges;
import dev.watchpot.watch.scope.Scope;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns what a monitor finds into events, and hands them on with the checkpoint they lead to. */
final class Reporter {
  private static final Logger LOG = LoggerFactory.getLogger(Reporter.class);
  private static final int SLOW_SWEEPS = 5;

  private final Watch watch;
  private final Scope scope;
  private final Sweeper sweeper;
  private final PendingChanges pending;
  private final Boredom boredom;
  private final Progress progress;
  private final EventSink sink;
  private final Timekeeper time;
  private final boolean once;
  private final EventFactory factory;
  private final Outages outages;
  private final MissingPaths missing;
  private final NewImageHint newImage;
  private final Optional<Attribution> attribution;
  private final @Nullable Downtime downtime;
  private @Nullable Checkpoint published;
  private int slowSweeps;
  private volatile Monitor.Status status;

  Reporter(
      Watch watch,
      Scope scope,
      Start start,
      Sweeper sweeper,
      Boredom boredom,
      Progress progress,
      EventSink sink,
      Context context) {
    this.watch = watch;
    this.scope = scope;
    this.sweeper = sweeper;
    pending = sweeper.pending();
    this.boredom = boredom;
    this.progress = progress;
    this.sink = sink;
    time = context.time();
    once = context.once();
    downtime = start.downtime();
    factory = new EventFactory(watch, scope, context);
    outages = new Outages(factory, scope, start);
    newImage = new NewImageHint(watch);
    missing = new MissingPaths(scope, start);
    attribution =
        context.actionLog().map(actionLog -> new Attribution(actionLog, scope, watch.settle()));
    status =
        new Monitor.Status(
            0, Map.of(), 0, Duration.ZERO, boredom.quietSince(), false, List.of(), false);
  }

  /** Gets ready for the first sweep. */
  void open() throws InterruptedException {
    if (attribution.isPresent()) {
      attribution.get().open(pending.seen());
    }
  }

  void report(Findings findings) throws InterruptedException {
    Duration took = ofNanos(time.nanoTime() - findings.began());
    boolean first = status.sweeps() == 0;
    boolean whole = findings.extent() == Extent.WHOLE;
    List<Event> aboutTheWatch = new ArrayList<>(outages.update(pending.faults(), pending.seen()));
    if (whole
        || findings.changes().stream()
            .anyMatch(one -> one.change().type() != Event.Type.MODIFIED)) {
      missing.update(pending.seen(), pending.faults().keySet());
    }
    if (first) {
      missing
          .all()
          .forEach(path -> LOG.warn("[{}] {} does not exist; waiting for it", watch.name(), path));
      PatternHint.consider(watch, scope, pending.seen());
      boredom.start();
      aboutTheWatch.add(
          0, factory.watching(pending.seen().entries(), once, sweeper.interval().get(), downtime));
    }
    boredom.note(findings).map(factory::awake).ifPresent(aboutTheWatch::add);
    update(pending.faults(), status.sweeps() + (whole ? 1 : 0), whole ? took : status.sweepTime());
    List<PendingChange> changes = withAuthors(findings);
    publish(
        joined(aboutTheWatch, changes),
        Stream.concat(
            aboutTheWatch.stream().map(Event::type),
            changes.stream().map(one -> one.change().type())));
    newImage.consider(findings, status.entries());
    if (whole && !first && !watch.autoInterval()) {
      adviseIfSlow(took);
    }
  }

  void reportBoredom() {
    if (watch.whenBored() == Watch.WhenBored.ALERT) {
      boredom.alert();
      update(status.outages(), status.sweeps(), status.sweepTime());
    }
    publish(
        List.of(
            factory.bored(
                boredom.quiet(), boredom.quietSince(), status.unreadable(), missing.remark())),
        Stream.of(Event.Type.BORED));
  }

  void reportHeartbeat(Monitor.Status now) {
    sink.publishHeartbeat(factory.heartbeat(now));
  }

  /** Returns the status, with {@code moreSweeps} that others have made for this watch. */
  Monitor.Status status(long moreSweeps) {
    Monitor.Status last = status;
    return new Monitor.Status(
        last.entries(),
        last.outages(),
        last.sweeps() + moreSweeps,
        last.sweepTime(),
        last.quietSince(),
        last.alerted(),
        last.missing(),
        last.ranOutOfInotify());
  }

  private void update(Map<String, Fault> faults, long sweeps, Duration sweepTime) {
    status =
        new Monitor.Status(
            pending.seen().entries(),
            faults,
            sweeps,
            sweepTime,
            boredom.quietSince(),
            boredom.isAlerted(),
            missing.all(),
            sweeper.ranOutOfInotify());
    sink.report(status);
  }

  /** Returns the changes that are events, with their authors if the watch asks for them. */
  private List<PendingChange> withAuthors(Findings findings) throws InterruptedException {
    List<PendingChange> changes =
        findings.changes().stream().filter(one -> one.change().isEvent(watch.compare())).toList();
    if (attribution.isPresent()) {
      changes = attribution.get().addAuthors(changes, findings.began(), pending.seen());
      if (findings.extent() == Extent.WHOLE || watch.instant()) {
        attribution.get().swept(findings.began(), pending);
      }
    }
    return changes;
  }

  private List<Event> joined(List<Event> aboutTheWatch, List<PendingChange> changes) {
    Instant now = time.now();
    return new LazyList<>(
        aboutTheWatch.size() + changes.size(),
        i -> {
          progress.pulse();
          return i < aboutTheWatch.size()
              ? aboutTheWatch.get(i).toBuilder().time(now).build()
              : factory.change(changes.get(i - aboutTheWatch.size()), now);
        });
  }

  /** The types are passed separately, since an event is made only when it is asked for. */
  private void publish(List<Event> events, Stream<Event.Type> types) {
    if (!events.isEmpty()
        || published == null
        || pending.isWorthACheckpoint()
        || !pending.reported().equals(published.tree())
        || !sweeper.windowsInForce().equals(published.windows())) {
      publishNow(events, types.collect(groupingBy(type -> type, counting())));
    }
  }

  /** Publishes a last checkpoint, since the watch is about to end. */
  void handOver() {
    if (published != null) {
      publishNow(List.of(), Map.of());
    }
  }

  private void publishNow(List<Event> events, Map<Event.Type, Long> counts) {
    published =
        new Checkpoint(
            pending.reported(),
            pending.unreported(),
            outages.reasons(),
            boredom.quietSince(),
            boredom.isAlerted(),
            sweeper.windowsInForce());
    sink.publish(events, counts, published);
  }

  private void adviseIfSlow(Duration took) {
    if (slowSweeps < SLOW_SWEEPS) {
      slowSweeps = took.compareTo(watch.interval().dividedBy(2)) > 0 ? slowSweeps + 1 : 0;
      if (slowSweeps == SLOW_SWEEPS) {
        LOG.warn(
            "[{}] sweeps take {}, more than half the interval of {}; set the interval to auto, exclude folders, or set max-depth",
            watch.name(),
            Durations.format(took),
            Durations.format(watch.interval()));
      }
    }
  }
}
