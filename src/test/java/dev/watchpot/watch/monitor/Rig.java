package dev.watchpot.watch.monitor;

import static java.time.Duration.ofMillis;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.MemoryCopies;
import dev.watchpot.testing.FakeDisk;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.watch.hints.InotifyHints;
import dev.watchpot.watch.interval.Budgets;
import dev.watchpot.watch.packages.PackageChecker;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.pending.PathMap;
import dev.watchpot.watch.pending.PendingState;
import dev.watchpot.watch.pending.Unreported;
import dev.watchpot.watch.planned.Windows;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.sensitive.Sensitivity;
import dev.watchpot.watch.snapshot.Copies;
import dev.watchpot.watch.workers.WorkerPool;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOConsumer;

/** A watch of {@code /w} on jimfs and a fake clock, with edits made at set times. */
final class Rig implements EventSink {
  final FakeTime time = new FakeTime();
  final FileSystem files = time.newFileSystem();
  final FakeDisk disk = new FakeDisk(files);
  final Watch.Builder watch = Watch.of(files.getPath("/w"));
  final List<Event> events = new CopyOnWriteArrayList<>();
  final Copies copies = new MemoryCopies();

  private final WorkerPool workers = new WorkerPool();
  private final NavigableMap<Duration, List<Runnable>> script = new TreeMap<>();
  final Windows windows = new Windows(null, Scheduler.blocking(time), time, () -> {});
  PackageChecker packages;
  boolean room = true;

  /** Whether a further run is a reload, rather than a restart. */
  boolean reloads;

  LongSupplier cpuClock = () -> 0;

  /** What a reload hands on. */
  Long quietSinceNanos;

  private Duration origin;
  private Monitor monitor;
  private Checkpoint checkpoint;
  private Instant began;

  Rig() {
    write("../beside", "");
    edit("", Files::createDirectory);
  }

  void at(double second, Runnable action) {
    script
        .computeIfAbsent(ofMillis((long) (second * 1_000)), same -> new ArrayList<>())
        .add(action);
  }

  void write(String name, String text) {
    edit(name, path -> Files.writeString(path, text));
  }

  void chmod(String name, String mode) {
    edit(name, path -> Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(mode)));
  }

  void edit(String name, IOConsumer<Path> action) {
    action.asConsumer().accept(files.getPath("/w", name).normalize());
  }

  /** Runs until it is bored, or is killed after {@code limit}. A further run is a restart. */
  List<String> run(Duration limit) {
    at(limit.toSeconds(), Thread.currentThread()::interrupt);
    try {
      monitor(false).run();
    } catch (InterruptedException killed) { // As it was meant.
    }
    return told();
  }

  List<String> runOnce() throws InterruptedException {
    monitor(true).run();
    return told();
  }

  @Override
  public void publish(List<Event> news, Map<Event.Type, Long> counts, Checkpoint next) {
    events.addAll(news);
    checkpoint = next;
  }

  @Override
  public void publishHeartbeat(Event heartbeat) {
    events.add(heartbeat);
  }

  @Override
  public boolean hasRoom() {
    return room;
  }

  /** Returns the monitor that is running, or has run last. */
  Monitor running() {
    return monitor;
  }

  /** Returns a clock on which the script runs while the monitor sleeps. */
  private Timekeeper scripted() {
    origin = time.elapsed();
    return new Timekeeper() {
      @Override
      public long nanoTime() {
        return time.nanoTime();
      }

      @Override
      public Instant now() {
        return time.now();
      }

      @Override
      public void park(long nanos) {
        Duration untilNext =
            script.isEmpty() ? Watch.NEVER : origin.plus(script.firstKey()).minus(time.elapsed());
        time.park(Math.min(nanos, Durations.nanos(untilNext)));
        if (Durations.nanos(untilNext) <= nanos) {
          script.pollFirstEntry().getValue().forEach(Runnable::run);
        }
      }
    };
  }

  private Monitor monitor(boolean once) {
    checkpoint =
        checkpoint == null || reloads
            ? checkpoint
            : afterRestart(once ? checkpoint : checkpoint.forSaving());
    events.clear();
    began = time.now();
    Watch built = watch.build();
    monitor =
        new Monitor(
            built,
            Scope.of(built, List.of()),
            new Start(checkpoint, !reloads, copies, workers, quietSinceNanos, null),
            this,
            new Context(
                disk,
                scripted(),
                once,
                InotifyHints::open,
                Optional.empty(),
                Optional::empty,
                new Budgets(() -> cpuClock.getAsLong()),
                windows,
                new Sensitivity(watch.build(), Path.of("/")),
                Optional.ofNullable(packages).map(checker -> pulse -> checker)));
    return monitor;
  }

  /** Returns such as "3 modified f", where 3 is the whole seconds since the start. */
  private List<String> told() {
    script.clear();
    return events.stream()
        .map(
            event ->
                Duration.between(began, event.time()).toSeconds()
                    + " "
                    + event.toString().replaceAll("/w/| /w$", "")
                    + (event.offline() ? " offline" : "")
                    + event.planned().map(label -> " planned " + label).orElse("")
                    + event.packageCheck().map(check -> " " + Words.of(check.verdict())).orElse("")
                    + (event.notable() ? " notable" : ""))
        .toList();
  }

  void move(String from, String to) {
    edit(from, path -> Files.move(path, files.getPath("/w", to)));
  }

  void setOpen(String name, boolean open) {
    edit(name, path -> disk.setOpen(path, open));
  }

  /** Adds a byte to a file half a second before each of these seconds. */
  void grow(String name, int from, int to) {
    IntStream.rangeClosed(from, to).forEach(n -> at(n - 0.5, () -> write(name, "x".repeat(n))));
  }

  /** Returns why a path is held at this moment. */
  String why(String name) {
    return monitor.pending().why("/w/" + name).map(Words::of).orElse("not held");
  }

  /** Marks the held changes as offline, as the saved state does. */
  private static Checkpoint afterRestart(Checkpoint saved) {
    var states = new PathMap<PendingState>();
    saved
        .unreported()
        .states()
        .entries()
        .forEach(
            one -> {
              PendingState old = one.getValue();
              states.put(
                  one.getKey(),
                  new PendingState(
                      old.reason(),
                      old.since(),
                      old.activeAt(),
                      old.since(),
                      0,
                      PendingState.Origin.OFFLINE,
                      old.labels()));
            });
    return new Checkpoint(
        saved.tree(),
        new Unreported(saved.unreported().seen(), states),
        saved.unreadable(),
        saved.quietSince(),
        saved.alerted(),
        saved.windows());
  }
}
