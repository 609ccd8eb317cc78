package dev.watchpot.watch.monitor;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.api.Watch;
import dev.watchpot.testing.Logged;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SlowSweepsTest {
  @RegisterExtension final Logged logged = new Logged();
  private final Rig rig = new Rig();

  @Test
  void theWarningComesOnceAndNamesAuto() {
    assertThat(warningsIfSweepsTake(600))
        .singleElement()
        .asString()
        .contains("more than half the interval of 1s", "set the interval to auto");
  }

  @Test
  void quickerSweepsGetNoWarning() {
    assertThat(warningsIfSweepsTake(400)).isEmpty();
  }

  @Test
  void anAutoIntervalGetsNoWarning() {
    rig.watch.autoInterval().instant(false);
    assertThat(warningsIfSweepsTake(600)).isEmpty();
  }

  @Test
  void heartbeatsGoOnWhileALongSweepGetsSomewhere() {
    rig.watch.compare(Watch.Compare.CONTENT).heartbeat(ofSeconds(5));
    rig.at(0.5, () -> Stream.of("a", "b", "c").forEach(name -> rig.write(name, "x")));
    rig.disk.onRead(
        path -> {
          int before = rig.events.size();
          rig.time.advance(ofSeconds(5));
          await().atMost(ofSeconds(30)).until(() -> rig.events.size() > before);
        });

    assertThat(rig.run(ofSeconds(2)))
        .startsWith("0 watching", "6 heartbeat", "11 heartbeat", "16 heartbeat", "16 created a");
  }

  /** Each sweep finds a file changed, and needs this long to read it. */
  private List<String> warningsIfSweepsTake(int millis) {
    rig.watch.compare(Watch.Compare.CONTENT);
    rig.disk.onRead(path -> rig.time.advance(ofMillis(millis)));
    rig.grow("f", 1, 30);
    assertThat(rig.run(ofSeconds(30))).hasSizeGreaterThan(12);
    return logged.lines().stream().filter(line -> line.startsWith("WARN")).toList();
  }
}
