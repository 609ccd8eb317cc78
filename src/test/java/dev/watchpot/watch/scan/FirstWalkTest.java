package dev.watchpot.watch.scan;

import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Shell;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The short cut by which a first walk learns of attributes. */
class FirstWalkTest {
  private final Source source = Source.of(FileSystems.getDefault());
  private final FakeTime muchLater = new FakeTime();
  private Path w;

  @BeforeEach
  void makeFiles(@TempDir Path home) throws IOException {
    w = Files.createDirectory(home.resolve("w"));
    Shell.sh(w, "touch {10..99} ../old; until touch ../new; [ ../new -nt ../old ]; do :; done");
    muchLater.advance(ofDays(36_500));
  }

  @Test
  void attributesAreKnownFromTheFirstSweepOn() throws IOException {
    for (String name : List.of("10", "41", "42", "50", "99")) {
      Files.setAttribute(w.resolve(name), "user:note", new byte[] {1});
    }
    Folder tree = new Sweeps(Watch.of(w), source, muchLater).tree();
    assertThat(entry(tree, "").child().names().size()).isEqualTo(90);
    for (int name = 10; name <= 99; name++) {
      assertThat(entry(tree, "/" + name).attributes().values().containsKey("user.note"))
          .as("file %d", name)
          .isEqualTo(List.of(10, 41, 42, 50, 99).contains(name));
    }
  }

  @Test
  void theWalkLeavesAFileAloneWhoseCtimeMightHideAChange() throws Exception {
    var atOnce = new FakeTime();
    atOnce.advance(Duration.between(atOnce.now(), Files.getLastModifiedTime(w).toInstant()));
    assertThat(entry(walk(atOnce), "/99").attributes()).isNull();
    assertThat(entry(walk(muchLater), "/99").attributes()).isEqualTo(ExtendedAttributes.NONE);
  }

  @Test
  void patternsStillApply() {
    var sweeps = new Sweeps(Watch.of(w).exclude("1*"), source, muchLater);
    Shell.sh(w, "echo x >10; echo x >20");
    assertThat(sweeps.next()).containsExactly("modified 20");
  }

  private Folder walk(Timekeeper time) throws InterruptedException {
    Watch watch = Watch.of(w).build();
    return new Scanner(
            watch, Scope.of(watch, List.of()), source, new WorkerPool(), Hints.NONE, time)
        .sweep(Folder.unknown())
        .tree();
  }

  private Entry entry(Folder tree, String below) {
    return tree.find(w + below).orElseThrow();
  }
}
