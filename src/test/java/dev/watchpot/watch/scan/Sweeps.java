package dev.watchpot.watch.scan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.MemoryCopies;
import dev.watchpot.watch.content.ContentReader;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.diff.Differ;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Copies;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.util.List;
import java.util.Map;

/** Sweeps one watch by hand. */
final class Sweeps {
  private final Source source;
  private final Timekeeper time;
  private WorkerPool workers = new WorkerPool();
  private final Copies copies = new MemoryCopies();
  private Scanner scanner;
  private ContentReader reader;
  private Watch.Compare compare;
  private Folder tree = Folder.unknown();
  private Map<String, Fault> faults;

  Sweeps(Watch.Builder watch, Source source, Timekeeper time) {
    this(watch, Scope.of(watch.build(), List.of()), source, time);
  }

  Sweeps(Watch.Builder watch, Scope scope, Source source, Timekeeper time) {
    this.source = source;
    this.time = time;
    assertThat(switchTo(watch.build(), scope)).isEmpty();
  }

  /** Goes on from the same snapshot with other settings, as after a restart. */
  List<Change> switchTo(Watch.Builder builder) {
    Watch watch = builder.build();
    return switchTo(watch, Scope.of(watch, List.of()));
  }

  private List<Change> switchTo(Watch watch, Scope scope) {
    workers = workers.with(watch.stallAfter(), workers.observer());
    scanner = new Scanner(watch, scope, source, workers, Hints.NONE, time);
    reader = new ContentReader(watch, source, workers, copies);
    compare = watch.compare();
    return changes();
  }

  /** Sweeps, and returns such as "moved a -> b", relative to the first watched folder. */
  List<String> next() {
    return changes().stream()
        .map(
            change ->
                Words.of(change.type())
                    + " "
                    + (change.type() == Event.Type.MOVED ? brief(change.from()) + " -> " : "")
                    + brief(change.path()))
        .toList();
  }

  Map<String, Fault> faults() {
    return faults;
  }

  Folder tree() {
    return tree;
  }

  private String brief(String path) {
    return path.replaceFirst("^.*?/w(/|$)", "");
  }

  List<Change> changes() {
    try {
      Scanner.Result found = scanner.sweep(tree);
      faults = found.faults();
      Folder old = tree;
      tree = reader.read(old, found.tree(), faults.keySet(), Watch.NEVER).orElseThrow().tree();
      return Differ.between(old, tree, compare);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
