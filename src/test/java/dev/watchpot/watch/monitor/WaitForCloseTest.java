package dev.watchpot.watch.monitor;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.testing.Logged;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class WaitForCloseTest {
  @RegisterExtension final Logged logged = new Logged();
  private final Rig rig = new Rig();

  @BeforeEach
  void waitForClose() {
    rig.watch.waitForClose(true);
  }

  @Test
  void anOpenFileWaitsAndSaysWhy() {
    begin("f", 0.5);
    List<String> reasons = new ArrayList<>();
    Stream.of(0.9, 1.1, 5.0, 9.5)
        .forEach(second -> rig.at(second, () -> reasons.add(rig.why("f"))));
    rig.at(8.1, () -> rig.setOpen("f", false));
    assertThat(rig.run(ofSeconds(20))).containsExactly("0 watching", "8 created f");
    assertThat(reasons).containsExactly("not held", "changing", "open", "not held");
  }

  @Test
  void settleMaxEndsTheWait() {
    rig.watch.settleMax(ofSeconds(5));
    begin("f", 0.5);
    assertThat(rig.run(ofSeconds(20))).containsExactly("0 watching", "6 created f");
  }

  @Test
  void aWriterThatHangsSilencesNoAlarm() {
    rig.watch.boredAfter(ofSeconds(10)).whenBored(Watch.WhenBored.ALERT);
    begin("dump", 0.2);
    rig.grow("dump", 1, 15);
    assertThat(rig.run(ofMinutes(1))).containsExactly("0 watching", "24 bored");
  }

  @Test
  void restartsDoNotPutThatAlarmOff() {
    rig.watch.boredAfter(ofSeconds(10)).whenBored(Watch.WhenBored.ALERT);
    begin("dump", 0.5);
    assertThat(rig.run(ofSeconds(7))).containsExactly("0 watching");
    assertThat(rig.run(ofSeconds(7))).containsExactly("0 watching", "3 bored");
  }

  @Test
  void aWriteDuringTheReadingStartsTheWaitAgain() {
    rig.watch.compare(Watch.Compare.CONTENT).settle(ofSeconds(2));
    rig.at(0.5, () -> rig.write("f", "first"));
    rig.disk.onRead(
        path -> {
          rig.disk.onRead(again -> {});
          rig.write("f", "half of the second");
          rig.setOpen("f", true);
        });
    rig.at(9.1, () -> rig.setOpen("f", false));
    assertThat(rig.run(ofSeconds(20))).containsExactly("0 watching", "9 created f");
  }

  @Test
  void noLeaseIsTakenOnAFileThatIsStillChanging() {
    for (int tenth = 1; tenth < 50; tenth++) {
      String text = "x".repeat(tenth);
      rig.at(tenth / 10.0 + 0.03, () -> rig.write("f", text));
    }
    List<Integer> leases = new ArrayList<>();
    rig.at(5, () -> leases.add(rig.disk.leases()));
    assertThat(rig.run(ofSeconds(9))).containsExactly("0 watching", "5 created f");
    assertThat(leases).containsExactly(0);
    assertThat(rig.disk.leases()).isOne();
  }

  @Test
  void anOutageDoesNotHandOverAnOpenFile() {
    rig.edit("d", Files::createDirectory);
    begin("d/f", 0.5);
    rig.at(2.1, () -> rig.disk.fail("/w/d"));
    rig.at(5.1, rig.disk::fail);
    assertThat(rig.run(ofSeconds(9)))
        .containsExactly("0 watching", "2 unreadable d", "5 readable d");
  }

  @Test
  void aReloadThatDropsAnOpenFileWarnsOfIt() {
    rig.watch.settle(ofSeconds(5));
    begin("open", 0.5);
    rig.at(0.5, () -> rig.write("closed", ""));
    rig.at(1.5, () -> rig.running().endFor(change -> false));
    assertThat(rig.run(ofSeconds(9))).containsExactly("0 watching", "1 created closed");
    assertThat(logged.lines())
        .last()
        .asString()
        .startsWith("WARN [watch] no longer watched")
        .endsWith(": /w/open");
  }

  private void begin(String name, double second) {
    rig.at(
        second,
        () -> {
          rig.write(name, "");
          rig.setOpen(name, true);
        });
  }

  @Test
  void settleMaxEndsTheWaitForAnOlderWriter() {
    rig.watch.boredAfter(ofSeconds(2)).settleMax(Duration.ofMillis(4_500));
    rig.write("f", "half");
    rig.setOpen("f", true);
    assertThat(rig.run(ofSeconds(20))).containsExactly("0 watching", "5 bored");
  }

  @Test
  void aWriterThatBeganBeforeTheStartDefersTheStop() {
    rig.watch.boredAfter(ofSeconds(2));
    rig.write("f", "half");
    rig.setOpen("f", true);
    rig.at(8.5, () -> rig.setOpen("f", false));
    assertThat(rig.run(ofSeconds(20))).containsExactly("0 watching", "9 bored");
  }
}
