package dev.watchpot.watch.packages;

import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.MemoryCopies;
import dev.watchpot.testing.OnDisk;
import dev.watchpot.watch.content.ContentReader;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.diff.Differ;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.pending.PackageVerdict;
import dev.watchpot.watch.pending.PendingChange;
import dev.watchpot.watch.scan.Scanner;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.nio.file.FileSystems;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;

/** Sweeps a scratch root by hand, and checks its changes. It needs real modes and links. */
abstract class Checks extends OnDisk {
  private static final RunObserver NO_OBSERVER =
      new RunObserver() {
        @Override
        public void began() {}

        /** The run stays open, and no other thread reads the database while the test writes it. */
        @Override
        public void awaitReports() throws InterruptedException {
          new CountDownLatch(1).await();
        }

        @Override
        public void ended() {}
      };

  private final WorkerPool workers = new WorkerPool();
  private final Source source = Source.of(FileSystems.getDefault());
  private Packages packages;
  private Scanner scanner;
  private ContentReader reader;
  private Folder tree = Folder.unknown();
  private List<Change> changes = List.of();
  PackageChecker checker;

  final void begin() throws InterruptedException {
    begin(Watch.of(w));
  }

  final void begin(Watch.Builder builder) throws InterruptedException {
    Watch watch = builder.exclude("var").build();
    scanner =
        new Scanner(
            watch, Scope.of(watch, List.of()), source, workers, Hints.NONE, Timekeeper.system());
    reader = new ContentReader(watch, source, workers, new MemoryCopies());
    restart();
    sweep();
    checker.caughtUp();
  }

  final void restart() {
    stop();
    packages =
        new Packages(w, home, NO_OBSERVER, new Health(Timekeeper.system()), Timekeeper.system());
    checker = packages.checker(source, workers);
  }

  final void sweep() throws InterruptedException {
    Folder old = tree;
    tree = reader.read(old, scanner.sweep(old).tree(), Set.of(), Watch.NEVER).orElseThrow().tree();
    changes = Differ.between(old, tree, Watch.Compare.STAT);
  }

  /** Runs a script, and returns such as "usr/bin/a differs tools 1" for the paths it changed. */
  final List<String> after(String script) throws InterruptedException {
    sh(script);
    sweep();
    List<String> verdicts = verdicts();
    checker.caughtUp();
    return verdicts;
  }

  final List<String> verdicts() throws InterruptedException {
    Iterator<PackageVerdict> results = checker.check(changes, tree).iterator();
    Set<String> lines = new LinkedHashSet<>();
    for (Change change : changes) {
      PackageVerdict result = results.next();
      PackageCheck check = result.check();
      lines.add(
          change.path().replace(w + "/", "")
              + " "
              + Words.of(check.verdict())
              + check.name().map(" "::concat).orElse("")
              + check.version().map(" "::concat).orElse("")
              + (result.configFile() ? " config" : ""));
    }
    return List.copyOf(lines);
  }

  @AfterEach
  final void stop() {
    if (packages != null) {
      packages.close();
    }
  }

  /**
   * Runs a script, and returns such as "usr/bin/a upgraded" or "etc/x links" for what is known of
   * each file's run.
   */
  final List<String> runAfter(String script) throws InterruptedException {
    sh(script);
    sweep();
    Iterator<PackageVerdict> verdicts = checker.check(changes, tree).iterator();
    List<PendingChange> pending =
        changes.stream()
            .map(change -> new PendingChange(change, null, verdicts.next(), null, null))
            .toList();
    return checker.addRuns(pending, tree).stream()
        .filter(one -> !one.change().entry().isFolder())
        .map(
            one ->
                one.path().replace(w + "/", "")
                    + " "
                    + Optional.ofNullable(one.verdict().run())
                        .map(
                            run ->
                                run.modeConfirmed()
                                    ? "confirmed"
                                    : run.generated().or(run::action).orElse("named"))
                        .orElse("outside"))
        .toList();
  }
}
