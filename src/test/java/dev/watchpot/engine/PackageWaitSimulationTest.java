package dev.watchpot.engine;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.Watch;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.state.MemoryCopies;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Seeds;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.hints.InotifyHints;
import dev.watchpot.watch.interval.Budgets;
import dev.watchpot.watch.monitor.Context;
import dev.watchpot.watch.monitor.EventSink;
import dev.watchpot.watch.monitor.Monitor;
import dev.watchpot.watch.monitor.Start;
import dev.watchpot.watch.packages.PackageChecker;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.pending.PackageVerdict;
import dev.watchpot.watch.planned.Windows;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** Whenever a package manager takes and drops its lock, the events still lead to the last tree. */
class PackageWaitSimulationTest {
  private static final class Life implements EventSink, PackageChecker {
    final FakeTime time = new FakeTime();
    final SteppedTime stepped = new SteppedTime(time);
    final Random random;
    final Watch.Compare compare;
    final World world;
    final Replay replay;
    volatile boolean locked;
    volatile int database;
    int ids;

    Life(int seed) throws IOException {
      random = new Random(new SplittableRandom(seed).nextLong());
      compare = random.nextBoolean() ? Watch.Compare.STAT : Watch.Compare.CONTENT;
      world = new World(time, random, compare);
      replay = new Replay(world, compare, Watch.NEVER, time.now());
      replay.expectOpenFilesHeld(time.now(), false);
    }

    void run() throws Exception {
      Watch watch =
          Watch.of(world.top)
              .compare(compare)
              .diff(Watch.Diff.PUBLIC)
              .settle(ofSeconds(random.nextInt(2)))
              .build();
      var windows = new Windows(null, Scheduler.blocking(time), time, () -> {});
      var monitor =
          new Monitor(
              watch,
              Scope.of(watch, List.of()),
              new Start(null, false, new MemoryCopies(), new WorkerPool(), null, null),
              this,
              new Context(
                  world.disk,
                  stepped,
                  false,
                  InotifyHints::open,
                  Optional.empty(),
                  Optional::empty,
                  new Budgets(() -> 0),
                  windows,
                  Optional.of(pulse -> this)));
      var task =
          new FutureTask<>(
              () -> {
                monitor.run();
                return null;
              });
      stepped.disturb(() -> Threads.start("monitor", task), task::isDone);
      for (int step = 0; step < 25 && !task.isDone(); step++) {
        locked = random.nextInt(8) > 0;
        database += random.nextInt(4) / 3;
        world.note("locked " + locked);
        world.edit();
        stepped.pass(ofMillis(random.nextInt(2_000)), task::isDone);
      }
      locked = false;
      world.closeAll();
      stepped.pass(ofSeconds(5), task::isDone);
      if (!task.cancel(true)) {
        task.get();
      }
      replay.assertLeadsToTheTruth(path -> true);
      assertThat(monitor.pending().isEmpty()).isTrue();
    }

    @Override
    public void publish(List<Event> events, Map<Event.Type, Long> counts, Checkpoint checkpoint) {
      events.forEach(event -> replay.onEvent(event.toBuilder().id("" + ++ids).build()));
    }

    @Override
    public boolean hasRoom() {
      return true;
    }

    @Override
    public boolean isManagerAtWork() {
      return locked;
    }

    @Override
    public boolean isTemporary(String path) {
      return path.contains(".tmp");
    }

    @Override
    public List<PackageVerdict> check(List<Change> changes, Folder tree) {
      return changes.stream()
          .map(
              change ->
                  (change.path().hashCode() + database) % 3 == 0
                      ? PackageCheck.Verdict.MATCHES
                      : PackageCheck.Verdict.UNOWNED)
          .map(
              verdict ->
                  new PackageVerdict(
                      new PackageCheck(verdict, Optional.empty(), Optional.empty()), false))
          .toList();
    }

    @Override
    public void caughtUp() {}
  }

  @Test
  void noChangeIsLostOrInvented() throws Exception {
    for (int seed : Seeds.upTo(150)) {
      var life = new Life(seed);
      Throwable failure = catchThrowable(life::run);
      assertThat(failure)
          .as("seed %d: %s%n%s", seed, failure, String.join("\n", life.world.diary))
          .isNull();
    }
  }
}
