package dev.watchpot.watch.monitor;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageCheck.Verdict;
import dev.watchpot.api.Watch;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.packages.PackageChecker;
import dev.watchpot.watch.pending.PackageVerdict;
import dev.watchpot.watch.snapshot.Folder;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackageGateTest {
  private final Rig rig = new Rig();

  /** The sizes that the package installs, by path. */
  private final Map<String, Long> database =
      new HashMap<>(Map.of("/w/tool", 3L, "/w/tool.conf", 3L));

  private boolean locked;

  @BeforeEach
  void install() {
    rig.write("tool", "one");
    rig.write("tool.conf", "one");
    rig.packages =
        new PackageChecker() {
          @Override
          public boolean isManagerAtWork() {
            return locked;
          }

          @Override
          public boolean isTemporary(String path) {
            return path.endsWith(".dpkg-new");
          }

          @Override
          public List<PackageVerdict> check(List<Change> changes, Folder tree) {
            return changes.stream()
                .map(
                    change ->
                        new PackageVerdict(
                            new PackageCheck(verdict(change), Optional.empty(), Optional.empty()),
                            change.path().endsWith(".conf")))
                .toList();
          }

          @Override
          public void caughtUp() {}
        };
  }

  @Test
  void aProgramThatDiffersIsNotableAndAConfigFileIsNot() {
    rig.at(
        0.5,
        () -> Stream.of("tool", "tool.conf", "new").forEach(name -> rig.write(name, "edited")));
    assertThat(rig.run(ofSeconds(3)))
        .containsExactly(
            "0 watching",
            "1 created new unowned",
            "1 modified tool differs notable",
            "1 modified tool.conf differs");
  }

  @Test
  void aChangeWaitsUntilItMatchesOrTheLockEnds() {
    locked = true;
    rig.at(
        0.5,
        () -> Stream.of("tool.dpkg-new", "stranger").forEach(name -> rig.write(name, "three")));
    rig.at(1.5, () -> rig.edit("tool", Files::delete));
    rig.at(1.5, () -> rig.move("tool.dpkg-new", "tool"));
    List<String> reasons = new ArrayList<>();
    rig.at(3.1, () -> reasons.add(rig.why("tool")));
    rig.at(4.1, () -> database.put("/w/tool", 5L));
    rig.at(7.1, () -> locked = false);
    assertThat(rig.run(ofSeconds(20)))
        .containsExactly("0 watching", "4 modified tool matches", "7 created stranger unowned");
    assertThat(reasons).containsExactly("package-manager");
    assertThat(rig.running().pending().isEmpty()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 500})
  void theWaitHidesNothingThatIsUndone(int settleMillis) {
    rig.watch.compare(Watch.Compare.CONTENT).diff(Watch.Diff.ALL).settle(ofMillis(settleMillis));
    locked = true;
    rig.at(0.5, () -> rig.edit("d", Files::createDirectory));
    rig.at(0.6, () -> Stream.of("tool", "d/job").forEach(name -> rig.write(name, "evil\n")));
    rig.at(2.6, () -> rig.write("tool", "one"));
    rig.at(2.6, () -> rig.edit("d/job", Files::delete));
    rig.at(5.6, () -> locked = false);
    assertThat(rig.run(ofSeconds(9)))
        .map(line -> line.substring(2))
        .containsExactly(
            "watching",
            "created d unowned",
            "created d/job unowned",
            "modified tool differs notable",
            "modified tool matches",
            "deleted d/job unowned");
    assertThat(rig.events.get(3).diff().orElseThrow()).contains("+evil");
  }

  @Test
  void aProgramThatGetsItsRightsFromAScriptIsOneChange() {
    rig.edit(
        "tool",
        file -> Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------")));
    locked = true;
    rig.at(0.5, () -> rig.write("tool.dpkg-new", "newer"));
    rig.at(
        0.5,
        () ->
            rig.edit(
                "tool",
                file -> Files.move(file.resolveSibling("tool.dpkg-new"), file, REPLACE_EXISTING)));
    rig.at(
        2.2,
        () ->
            rig.edit(
                "tool",
                file ->
                    Files.setPosixFilePermissions(
                        file, PosixFilePermissions.fromString("rwx------"))));
    rig.at(3.4, () -> database.put("/w/tool", 5L));
    assertThat(rig.run(ofSeconds(9)))
        .map(line -> line.substring(2))
        .containsExactly("watching", "modified tool matches");
  }

  @Test
  void aFileThatIsAwayForAWhileDoesNotDiffer() {
    rig.watch.settle(ofSeconds(2));
    locked = true;
    rig.at(0.5, () -> rig.edit("tool", Files::delete));
    rig.at(4.2, () -> rig.write("tool", "two"));
    rig.at(4.7, () -> locked = false);
    assertThat(rig.run(ofSeconds(20)))
        .containsExactly("0 watching", "4 deleted tool unknown", "6 created tool matches");
  }

  @Test
  void aSecondNameThatNoSweepSawIsNoEventOnceTheFileIsReplaced() {
    database.put("/w/tool", 4L);
    locked = true;
    rig.at(0.5, () -> rig.edit("tool", file -> Files.createLink(file.resolve("/unseen"), file)));
    rig.at(2.2, () -> rig.write("tool.dpkg-new", "four"));
    rig.at(
        3.2,
        () ->
            rig.edit(
                "tool",
                file -> Files.move(file.resolveSibling("tool.dpkg-new"), file, REPLACE_EXISTING)));

    assertThat(rig.run(ofSeconds(9)))
        .map(line -> line.substring(2))
        .containsExactly("watching", "modified tool matches");
  }

  @Test
  void aScratchNameThatIsSeenJustAsTheLockEndsIsNoEvent() {
    locked = true;
    rig.at(0.5, () -> rig.write("tool.dpkg-new", "two"));
    rig.at(1.2, () -> locked = false);
    rig.at(1.7, () -> rig.edit("tool.dpkg-new", Files::delete));

    assertThat(rig.run(ofSeconds(9))).containsExactly("0 watching");
  }

  @Test
  void aLockThatStaysHoldsAChangeForTenMinutes() {
    locked = true;
    rig.at(0.5, () -> rig.write("tool", "evil"));
    assertThat(rig.run(ofMinutes(11)))
        .containsExactly("0 watching", "601 modified tool differs notable");
  }

  @Test
  void aReloadThatDropsAWaitingChangeReportsIt() {
    locked = true;
    rig.at(0.5, () -> rig.write("tool", "evil"));
    rig.at(2.2, () -> rig.running().endFor(change -> false));
    assertThat(rig.run(ofSeconds(9)))
        .containsExactly("0 watching", "2 modified tool differs notable");
  }

  private Verdict verdict(Change change) {
    Long size = database.get(change.path());
    return size == null
        ? Verdict.UNOWNED
        : change.after() != null && change.after().meta().size() == size
            ? Verdict.MATCHES
            : Verdict.DIFFERS;
  }

  @Test
  void aChangeThatIsUndoneWhileWatchpotIsDownIsStillReported() {
    locked = true;
    rig.at(0.5, () -> rig.write("job", "evil"));
    assertThat(rig.run(ofSeconds(3))).containsExactly("0 watching");
    rig.edit("job", Files::delete);
    locked = false;

    assertThat(rig.run(ofSeconds(3)))
        .containsExactly(
            "0 watching", "0 created job offline unowned", "0 deleted job offline unowned");
  }

  @Test
  void aFileThatHasReplacedAFolderIsNotHiddenBehindWhatWasInIt() {
    rig.edit("d", Files::createDirectory);
    rig.write("d/f", "");
    locked = true;
    rig.at(0.5, () -> Stream.of("d/f", "d").forEach(name -> rig.edit(name, Files::delete)));
    rig.at(0.6, () -> rig.write("d", "evil"));
    rig.at(2.2, () -> rig.edit("d", Files::delete));

    assertThat(rig.run(ofSeconds(4))).contains("2 created d unowned");
  }

  @Test
  void aWaitingFileThatTurnsOutToBeAMovedLogIsNotTakenForGrown() {
    rig.watch.compare(Watch.Compare.GROWTH);
    rig.edit("d", Files::createDirectory);
    rig.write("d/log", "one");
    locked = true;
    rig.at(0.5, () -> rig.disk.fail("/w/d"));
    rig.at(1.5, () -> rig.write("d/log", "another"));
    rig.at(1.6, () -> rig.move("d/log", "log"));
    rig.at(3.2, rig.disk::fail);
    rig.at(5.2, () -> locked = false);

    assertThat(rig.run(ofSeconds(9)))
        .endsWith("5 moved d/log -> log unowned", "5 modified log unowned");
  }
}
