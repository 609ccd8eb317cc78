package dev.watchpot.watch.scan;

import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Shell;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IdleCheckTest {
  private final Source source = Source.of(FileSystems.getDefault());
  private final FakeTime time = new FakeTime();

  @TempDir Path w;

  @BeforeEach
  void makeFiles() {
    Shell.needs(
        source.isNative()
            && source.mounts().holding(w.toString()).traits().has(Trait.FOLDER_STAMPS),
        "statx, and a temp folder on a local disk");
    Shell.sh(
        w,
        "mkdir -p d/sub; touch file d/f d/sub/g old; until touch new; [ new -nt old ]; do :; done");
    time.advance(ofDays(36_500));
  }

  @ParameterizedTest
  @CsvSource({
    "true, true",
    "touch beside, true",
    "echo x >file, false",
    "rm file, false",
    "touch missing, false",
    "chmod 600 d/f, false",
    "touch d/new, false",
    "touch d/sub/new, false",
    "echo x >d/sub/g, false",
    "rm -r d, false",
    "mv d e; touch d, false"
  })
  void itPassesOnlyIfASweepWouldFindNothing(String script, boolean passes) throws Exception {
    IdleCheck check =
        check(Watch.of(w.resolve("file"), w.resolve("missing"), w.resolve("d"))).orElseThrow();
    Shell.sh(w, script);

    try (var round = new IdleCheck.Round()) {
      assertThat(check.passes(round)).isEqualTo(passes);
    }
  }

  @Test
  void aNewNameIsNoticedInAFolderThatIsNotReportedItself() throws Exception {
    IdleCheck check = check(Watch.of(w.resolve("d")).include("*.conf")).orElseThrow();
    Shell.sh(w, "touch d/sub/a.conf");

    try (var round = new IdleCheck.Round()) {
      assertThat(check.passes(round)).isFalse();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"touch d/{1..70}", "touch d/{1..35} d/sub/{1..35}", "ln -s ../file d/link"})
  void aLargeTreeOrAFollowedLinkGetsNone(String script) throws Exception {
    Shell.sh(w, script);

    assertThat(check(Watch.of(w.resolve("d")).followSymlinks(true))).isEmpty();
  }

  @Test
  void aFolderThatHasJustChangedGetsNone() throws Exception {
    time.jump(Duration.between(time.now(), Files.getLastModifiedTime(w).toInstant()));

    assertThat(check(Watch.of(w.resolve("d")))).isEmpty();
  }

  @Test
  void theKernelsFilesGetNone() throws Exception {
    assertThat(check(Watch.of(Path.of("/proc/version")))).isEmpty();
  }

  private Optional<IdleCheck> check(Watch.Builder builder) throws InterruptedException {
    Watch watch = builder.build();
    var scanner =
        new Scanner(watch, Scope.of(watch, List.of()), source, new WorkerPool(), Hints.NONE, time);
    return scanner.idleCheck(scanner.sweep(Folder.unknown()).tree());
  }
}
