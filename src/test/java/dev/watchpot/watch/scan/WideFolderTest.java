package dev.watchpot.watch.scan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.testing.FakeDisk;
import dev.watchpot.testing.FakeHints;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.diff.Differ;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In a wide folder, a look goes by the hinted names and does not list the folder. */
class WideFolderTest {
  private final FakeTime time = new FakeTime();
  private final FakeDisk disk = new FakeDisk(time.newFileSystem());
  private final FakeHints hints = new FakeHints(() -> {});
  private Scanner scanner;
  private Folder tree;

  @ParameterizedTest
  @CsvSource({"2000, hinted", "1999, hinted unhinted"})
  void onlyASmallFolderIsListed(int size, String found) throws Exception {
    startWith(size);
    for (String name : List.of("hinted", "unhinted", "hinted.tmp")) {
      Files.createFile(disk.path("/w/" + name));
    }
    Stream.of("/w/hinted", "/w/hinted.tmp", "/w/gone again").forEach(hints::hint);

    assertThat(look())
        .map(change -> Pathnames.name(change.path()))
        .containsExactly(found.split(" "));
    assertThat(tree.find("/w").orElseThrow().child().size())
        .isEqualTo(size + found.split(" ").length);
  }

  @Test
  void aRenameJustAfterAHintIsStillOneMove() throws Exception {
    startWith(2_000);
    hints.hint("/w/7");
    Files.move(disk.path("/w/7"), disk.path("/w/new"));
    Stream.of("/w/7", "/w/new").forEach(hints::queue);

    assertThat(look()).map(Change::paths).containsExactly(List.of("/w/7", "/w/new"));
  }

  private void startWith(int size) throws Exception {
    Path w = Files.createDirectory(disk.path("/w"));
    for (int i = 0; i < size; i++) {
      Files.createFile(w.resolve("" + i));
    }
    Watch watch = Watch.of(w).exclude("*.tmp").build();
    scanner = new Scanner(watch, Scope.of(watch, List.of()), disk, new WorkerPool(), hints, time);
    tree = scanner.sweep(Folder.unknown()).tree();
  }

  private List<Change> look() throws InterruptedException {
    Folder old = tree;
    tree = scanner.look(old, Set.of()).tree();
    return Differ.between(old, tree, Watch.Compare.STAT);
  }
}
