package dev.watchpot.scan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.MemoryCopies;
import dev.watchpot.text.Words;
import java.util.List;
import java.util.Map;

/** Sweeps one watch by hand. */
final class Sweeps {
  private final Source source;
  private final Timekeeper time;
  private final Crew crew = new Crew();
  private final Copies copies = new MemoryCopies();
  private Scanner scanner;
  private Folder tree = Folder.initial(false);
  private Map<String, Fault> faults;

  Sweeps(Watch.Builder watch, Source source, Timekeeper time) {
    this.source = source;
    this.time = time;
    assertThat(switchTo(watch)).isEmpty();
  }

  /** Goes on from the same snapshot with other settings, as after a restart. */
  List<Change> switchTo(Watch.Builder builder) {
    Watch watch = builder.build();
    scanner = new Scanner(watch, Scope.of(watch, List.of()), source, crew, time, count -> {});
    return sweep(true);
  }

  List<Change> changes() {
    return sweep(false);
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

  private List<Change> sweep(boolean first) {
    try {
      Scanner.Result found = scanner.sweep(tree);
      faults = found.faults();
      Folder old = tree;
      tree =
          scanner
              .reader(copies)
              .read(old, found.tree(), faults.keySet(), first)
              .orElseThrow()
              .tree();
      return Differ.between(old, tree, scanner.watch.compare() == Watch.Compare.CONTENT);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
