package dev.watchpot.watch.content;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.MemoryCopies;
import dev.watchpot.testing.Shell;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.diff.Differ;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.scan.Scanner;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RemovedFilesTest {
  @TempDir private Path home;

  /** On a real disk, since a file that changes as it moves is known only by its birth time. */
  @ParameterizedTest
  @CsvSource({
    "seq 500 900 >d/log; mv d/log d/log.1, NONE, false",
    "seq 500 900 >d/log; mv d/log d/log.1, ALL, false",
    "seq 500 900 >d/log; mv d e, NONE, false",
    "seq 500 900 >>d/log; mv d/log d/log.1, NONE, true",
    "seq 500 900 >>d/log; mv d e, ALL, true"
  })
  void aRenamedLogIsToldToHaveGrownOnlyIfItHas(String script, Watch.Diff diff, boolean grown)
      throws Exception {
    Shell.sh(home, "mkdir d; seq 100 >d/log");
    Watch watch = Watch.of(home).compare(Watch.Compare.GROWTH).diff(diff).build();
    Source source = Source.of(home.getFileSystem());
    var workers = new WorkerPool();
    var reader = new ContentReader(watch, source, workers, new MemoryCopies());
    var scanner =
        new Scanner(
            watch, Scope.of(watch, List.of()), source, workers, Hints.NONE, Timekeeper.system());
    Folder old =
        reader
            .read(Folder.unknown(), scanner.sweep(Folder.unknown()).tree(), Set.of(), Watch.NEVER)
            .orElseThrow()
            .tree();
    long birth = old.find(home + "/d/log").orElseThrow().meta().birth();
    Shell.needs(birth != 0, "a temp folder whose files have birth times");
    Shell.sh(home, script);
    Folder now =
        reader.read(old, scanner.sweep(old).tree(), Set.of(), Watch.NEVER).orElseThrow().tree();
    assertThat(Differ.between(old, now, watch.compare()))
        .filteredOn(change -> change.type() == Event.Type.MODIFIED)
        .extracting(Change::isGrowth)
        .containsExactly(grown);
  }
}
