package dev.watchpot.watch.monitor;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Shell;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.scan.IdleCheck;
import dev.watchpot.watch.scan.Scanner;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IdleCheckerTest {
  private final FakeTime time = new FakeTime();
  private final Scheduler timers = Scheduler.blocking(time);

  /** The checks that have been started. A test runs them, or lets them hang. */
  private final Deque<Runnable> checks = new ArrayDeque<>();

  private final IdleChecker checker = new IdleChecker(timers, checks::add, time);
  private final AtomicLong passes = new AtomicLong();
  private final List<String> woken = new ArrayList<>();

  @TempDir Path w;

  @BeforeEach
  void letTheFilesAge() {
    Shell.needs(Source.of(w.getFileSystem()).isNative(), "the statx call");
    time.advance(ofDays(36_500));
  }

  @Test
  void itWakesOnlyTheWatchThatHasNews() throws Exception {
    IdleChecker.Takeover quiet = takeOver("quiet").orElseThrow();
    IdleChecker.Takeover busy = takeOver("busy").orElseThrow();
    tick(0);
    checks.remove().run();
    assertThat(passes).hasValue(2);

    Files.writeString(w.resolve("busy"), "news");
    tick(1_000);
    checks.remove().run();

    assertThat(woken).containsExactly("busy");
    assertThat(List.of(quiet.goesOn(), busy.goesOn())).containsExactly(true, false);
    assertThat(passes).hasValue(3);
    assertThat(checks).isEmpty();
  }

  @Test
  void aCheckThatHangsGivesAllWatchesBackUntilItReturns() throws Exception {
    takeOver("a");
    tick(0);
    tick(400);
    assertThat(takeOver("b")).isPresent();

    tick(600);
    assertThat(woken).containsExactlyInAnyOrder("a", "b");
    assertThat(takeOver("c")).isEmpty();
    tick(1_000);

    checks.remove().run();
    assertThat(checks).isEmpty();
    assertThat(takeOver("d")).isPresent();
    assertThat(woken).hasSize(2);
  }

  @Test
  void itsTimerEndsWithTheLastWatchAndStartsAgainWithTheNext() throws Exception {
    takeOver("a").orElseThrow().end();
    timers.awaitAll();
    assertThat(checks).isEmpty();

    takeOver("b");
    tick(0);
    assertThat(checks).hasSize(1);
    assertThat(woken).isEmpty();
  }

  private Optional<IdleChecker.Takeover> takeOver(String name) throws Exception {
    Watch watch = Watch.of(Files.createFile(w.resolve(name))).build();
    var scanner =
        new Scanner(
            watch,
            Scope.of(watch, List.of()),
            Source.of(w.getFileSystem()),
            new WorkerPool(),
            Hints.NONE,
            time);
    Optional<IdleCheck> check = scanner.idleCheck(scanner.sweep(Folder.unknown()).tree());
    Shell.needs(check.isPresent(), "a temp folder on a local disk");
    return checker.takeOver(ofSeconds(1), check.get(), passes, () -> woken.add(name));
  }

  private void tick(int millis) throws Exception {
    timers.after(ofMillis(millis).plusNanos(1), () -> {}).await();
  }
}
