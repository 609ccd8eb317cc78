package dev.watchpot.watch.monitor;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.testing.Logged;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SettleTest {
  @RegisterExtension final Logged logged = new Logged();
  private final Rig rig = new Rig();

  @BeforeEach
  void settleForThreeSeconds() {
    rig.watch.settle(ofSeconds(3));
  }

  @Test
  void aSlowUploadIsOneEventAndPostponesBoredom() throws Exception {
    rig.watch.boredAfter(ofSeconds(2));
    rig.grow("big", 1, 8);
    rig.at(0.5, () -> rig.write("scratch", ""));
    rig.at(2.5, () -> rig.edit("scratch", Files::delete));
    assertThat(rig.run(ofHours(1))).containsExactly("0 watching", "11 created big", "13 bored");
    assertThat(rig.events.get(1).after().orElseThrow().size()).isEqualTo(8);
  }

  @Test
  void aRestlessFileIsReportedInTheEndAndHoldsUpNoOther() throws Exception {
    rig.watch.settleMax(ofSeconds(10));
    rig.grow("log", 1, 14);
    rig.at(1.5, () -> rig.write("calm", ""));
    assertThat(rig.run(ofMinutes(1)))
        .containsExactly("0 watching", "5 created calm", "11 created log", "17 modified log");
  }

  @Test
  void movesAddUp() throws Exception {
    rig.write("a", "x");
    rig.at(0.5, () -> rig.edit("a", path -> Files.move(path, path.resolveSibling("b"))));
    rig.at(1.5, () -> rig.edit("b", path -> Files.move(path, path.resolveSibling("c"))));
    assertThat(rig.run(ofMinutes(1))).containsExactly("0 watching", "5 moved a -> c");
  }

  @Test
  void whatWasSettlingAtACrashIsNotLost() throws Exception {
    rig.grow("f", 1, 1);
    assertThat(rig.run(ofSeconds(2))).containsExactly("0 watching");
    assertThat(rig.runOnce()).containsExactly("0 watching", "3 created f offline");
  }

  @Test
  void aFolderMovesAtOnceAndItsBusyFileFollows() {
    rig.edit("d", Files::createDirectory);
    rig.write("d/log", "");
    rig.write("d/calm", "");
    rig.grow("d/log", 1, 1);
    rig.at(1.2, () -> rig.move("d", "e"));
    rig.at(1.3, () -> rig.write("e/new", ""));
    rig.grow("e/log", 2, 10);
    assertThat(rig.run(ofMinutes(1)))
        .containsExactly(
            "0 watching",
            "5 moved d -> e",
            "5 moved d/calm -> e/calm",
            "5 created e/new",
            "13 moved d/log -> e/log",
            "13 modified e/log");
  }

  @Test
  void whatAMovedFolderLeftBehindSurvivesARestartAndANewFolderOfThatName() {
    rig.edit("d", Files::createDirectory);
    rig.write("d/log", "");
    rig.at(0.2, () -> rig.move("d", "e"));
    rig.grow("e/log", 1, 9);
    assertThat(rig.run(ofSeconds(9))).containsExactly("0 watching", "4 moved d -> e");
    rig.edit("d", Files::createDirectory);
    assertThat(rig.run(ofSeconds(9)))
        .containsExactly(
            "0 watching",
            "3 created d offline",
            "3 moved d/log -> e/log offline",
            "3 modified e/log offline");
  }

  @Test
  void aDeletedFolderWaitsForWhatWasInIt() {
    rig.edit("d", Files::createDirectory);
    rig.write("d/f", "");
    rig.at(0.5, () -> rig.move("d/f", "f"));
    rig.at(0.6, () -> rig.edit("d", Files::delete));
    rig.grow("f", 2, 4);
    List<String> reasons = new ArrayList<>();
    rig.at(5.5, () -> Stream.of("d", "d/f", "f").map(rig::why).forEach(reasons::add));
    assertThat(rig.run(ofMinutes(1)))
        .containsExactly("0 watching", "7 moved d/f -> f", "7 modified f", "7 deleted d");
    assertThat(reasons).containsExactly("dependent", "dependent", "changing");
    assertThat(rig.running().pending().isEmpty()).isTrue();
  }

  @Test
  void anOutageDoesNotPassARewrittenLogOffAsGrowth() {
    rig.watch.compare(Watch.Compare.GROWTH);
    rig.edit("d", Files::createDirectory);
    rig.write("d/log", "one");
    rig.at(0.5, () -> rig.write("d/log", "another"));
    rig.at(2.5, () -> rig.disk.fail("/w/d"));
    rig.at(9.5, rig.disk::fail);
    assertThat(rig.run(ofMinutes(1)))
        .containsExactly("0 watching", "3 unreadable d", "10 readable d", "10 modified d/log");
  }

  @Test
  void aBusyFileKeepsItsDiffAndItsSettleMaxWhileItsFolderIsRenamed() {
    rig.watch.diff(Watch.Diff.PUBLIC).settleMax(ofSeconds(10));
    rig.edit("d0", Files::createDirectory);
    Stream.of("", "d0").forEach(folder -> rig.chmod(folder, "rwxr-xr-x"));
    rig.write("d0/f", "");
    for (int n = 0; n < 3; n++) {
      int from = n;
      rig.at(n * 5 + 0.2, () -> rig.move("d" + from, "d" + (from + 1)));
      rig.grow("d" + (n + 1) + "/f", n * 5 + 1, n * 5 + 5);
    }
    assertThat(rig.run(ofSeconds(15))).contains("14 modified d3/f");
    assertThat(rig.events.stream().flatMap(event -> event.diff().stream()))
        .singleElement()
        .asString()
        .contains("+xxxx");
  }

  @Test
  void runsFromCronKeepSettleMax() throws Exception {
    rig.watch.settleMax(ofMinutes(10));
    rig.runOnce();
    List<String> told = new ArrayList<>();
    for (int run = 0; run < 4; run++) {
      rig.time.advance(ofMinutes(4));
      rig.write("log", "a" + run);
      rig.grow("log", 1, 3);
      told.add(String.join(", ", rig.runOnce()));
    }
    assertThat(told)
        .containsExactly(
            "0 watching", "0 watching", "0 watching", "0 watching, 0 created log offline");
    assertThat(logged.lines())
        .hasSize(3)
        .containsOnly("INFO [watch] 1 change still held, and left for the next run");
  }

  @Test
  void aReloadFirstReportsWhatItsSuccessorWillNotCover() {
    rig.at(0.5, () -> rig.edit("new", Files::createDirectory));
    rig.at(0.6, () -> Stream.of("new/dropped", "kept").forEach(name -> rig.write(name, "")));
    rig.at(1.5, () -> rig.running().endFor(change -> !change.path().endsWith("dropped")));
    assertThat(rig.run(ofMinutes(1)))
        .containsExactly("0 watching", "1 created new", "1 created new/dropped");
  }

  @Test
  void aReloadKeepsWhatWasOfflineAndMakesNothingElseSo() {
    rig.run(ofSeconds(1));
    rig.write("down", "");
    rig.at(0.5, () -> rig.write("up", ""));
    assertThat(rig.run(ofSeconds(2))).containsExactly("0 watching");
    rig.reloads = true;

    assertThat(rig.run(ofSeconds(9)))
        .containsExactly("0 watching", "3 created down offline", "3 created up");
  }
}
