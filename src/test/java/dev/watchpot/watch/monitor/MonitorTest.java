package dev.watchpot.watch.monitor;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.api.Watch;
import dev.watchpot.format.EventText;
import dev.watchpot.testing.Logged;
import java.nio.file.Files;
import org.apache.commons.io.IOUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MonitorTest {
  @RegisterExtension final Logged logged = new Logged();
  private final Rig rig = new Rig();

  @Test
  void aChangeRestartsTheClockOfBoredom() throws Exception {
    rig.watch.boredAfter(ofMinutes(1));
    rig.at(30.5, () -> rig.write("f", "a"));
    assertThat(rig.run(ofHours(1))).containsExactly("0 watching", "31 created f", "91 bored");
    assertThat(rig.time.elapsed()).isLessThan(ofSeconds(92));
    assertThat(EventText.of(rig.events.get(0)))
        .isEqualTo("watching /w (0 entries, every 1s, stops when bored for 1m)");
    assertThat(EventText.of(rig.events.get(2)))
        .startsWith("bored: no change for 1m, stopping")
        .contains("bored-after");
  }

  @Test
  void oneLastSweepConfirmsBoredom() throws Exception {
    rig.watch.interval(ofDays(1)).boredAfter(ofHours(1));
    rig.at(5, () -> rig.write("f", "a"));
    assertThat(rig.run(ofDays(9))).containsExactly("0 watching", "3600 created f", "7200 bored");
  }

  @Test
  void anAlertFiresOnceAndRearms() throws Exception {
    rig.watch.boredAfter(ofSeconds(10)).whenBored(Watch.WhenBored.ALERT);
    rig.at(49.5, () -> rig.write("f", "a"));
    assertThat(rig.run(ofSeconds(99)))
        .containsExactly("0 watching", "10 bored", "50 awake", "50 created f", "60 bored");
    assertThat(rig.events.get(1).warning()).isTrue();
  }

  @Test
  void anAlertsClockSurvivesRestarts() throws Exception {
    rig.watch.interval(ofHours(1)).boredAfter(ofHours(26)).whenBored(Watch.WhenBored.ALERT);
    assertThat(rig.run(ofHours(23))).containsExactly("0 watching");
    rig.time.advance(ofHours(1));
    assertThat(rig.run(ofHours(24))).containsExactly("0 watching", "7200 bored");
    assertThat(rig.run(ofHours(24))).containsExactly("0 watching");
  }

  @Test
  void heartbeatsCountSweeps() throws Exception {
    rig.write("f", "a");
    rig.time.advance(ofSeconds(1));
    rig.watch.heartbeat(ofMillis(10_200));
    assertThat(rig.run(ofSeconds(25)))
        .containsExactly("0 watching", "10 heartbeat", "20 heartbeat");
    assertThat(rig.events.get(2).sweeps()).contains(21L);
    assertThat(rig.events.get(2).entries()).contains(1L);
  }

  @Test
  void aMissingPathIsAwaited() throws Exception {
    rig.edit("", Files::delete);
    rig.at(1.5, () -> rig.edit("", Files::createDirectory));
    assertThat(rig.run(ofSeconds(5))).containsExactly("0 watching", "2 created");
    assertThat(logged.lines()).containsExactly("WARN [watch] /w does not exist; waiting for it");
  }

  @Test
  void whatIsThereIsReportedAtTheFirstStartOnly() throws Exception {
    rig.write("f", "a");
    rig.watch.reportExisting(true);
    assertThat(rig.runOnce()).containsExactly("0 watching", "0 created f");
    assertThat(rig.runOnce()).containsExactly("0 watching");
  }

  @Test
  void changesMadeWhileDownAreMarked() throws Exception {
    rig.runOnce();
    rig.write("down", "a");
    rig.at(1.5, () -> rig.write("up", "a"));
    assertThat(rig.run(ofSeconds(3)))
        .containsExactly("0 watching", "0 created down offline", "2 created up");
  }

  @Test
  void aFailureEndsTheWatchLoudly() {
    rig.at(1.5, () -> IOUtils.closeQuietly(rig.files));
    assertThatThrownBy(() -> rig.run(ofSeconds(5))).hasMessageContaining("a sweep failed");
  }

  @Test
  void aJumpOfTheClockAndAReloadBoreNobody() {
    rig.watch.interval(ofHours(1)).boredAfter(ofHours(1)).whenBored(Watch.WhenBored.ALERT);
    rig.run(ofSeconds(0));
    rig.time.jump(ofDays(400));
    rig.quietSinceNanos = rig.running().quietSinceNanos();
    assertThat(rig.run(ofHours(2))).containsExactly("0 watching", "3600 bored");
  }
}
