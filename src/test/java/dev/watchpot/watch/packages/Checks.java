package dev.watchpot.watch.packages;

import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.Watch;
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
import dev.watchpot.watch.scan.Scanner;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.nio.file.FileSystems;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Sweeps a scratch root by hand, and checks its changes. It needs real modes and links. */
abstract class Checks extends OnDisk {
  private final WorkerPool workers = new WorkerPool();
  private final Source source = Source.of(FileSystems.getDefault());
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
    checker = new Packages(w, home).checker(source, workers);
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
}
