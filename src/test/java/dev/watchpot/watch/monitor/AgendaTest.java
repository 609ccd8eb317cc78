package dev.watchpot.watch.monitor;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Pace;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Logged;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AgendaTest {
  @RegisterExtension final Logged logged = new Logged();
  private final FakeTime time = new FakeTime();
  private final Watch.Builder watch = Watch.of(Path.of("/w")).interval(ofSeconds(10));

  @ParameterizedTest
  @CsvSource({"FIXED_RATE, 3, 0 10 20", "FIXED_DELAY, 3, 0 13 26", "FIXED_RATE, 25, 0 25 50"})
  void intervalsFollowThePace(Pace pace, int sweepSeconds, String starts) throws Exception {
    var agenda = new Agenda(watch.pace(pace).build(), () -> true, time);
    List<String> seconds = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      seconds.add(next(agenda).replace(" interval", ""));
      time.advance(ofSeconds(sweepSeconds));
    }
    assertThat(String.join(" ", seconds)).isEqualTo(starts);
  }

  @Test
  void missedIntervalsAreNotMadeUp() throws Exception {
    var agenda = new Agenda(watch.build(), () -> true, time);
    next(agenda);
    time.advance(ofSeconds(45));
    assertThat(List.of(next(agenda), next(agenda))).containsExactly("45 interval", "55 interval");
  }

  @Test
  void slowSweepsStarveNothing() throws Exception {
    var agenda = new Agenda(watch.heartbeat(ofSeconds(25)).build(), () -> true, time);
    next(agenda);
    time.advance(ofSeconds(20));
    agenda.wakeFor(Agenda.Wake.HINT);
    next(agenda);
    time.advance(ofSeconds(20));
    assertThat(List.of(next(agenda), next(agenda), next(agenda)))
        .containsExactly("40 hint", "40 heartbeat", "40 interval");
  }

  @Test
  void aFullDiskPausesSweepsButNoHeartbeatAndLosesNoHint() throws Exception {
    var agenda =
        new Agenda(
            watch.interval(ofHours(1)).heartbeat(ofSeconds(20)).build(),
            () -> time.elapsed().toSeconds() % 30 == 0,
            time);
    next(agenda);
    time.advance(ofSeconds(5));
    agenda.wakeFor(Agenda.Wake.HINT);
    assertThat(List.of(next(agenda), next(agenda))).containsExactly("20 heartbeat", "30 hint");
    assertThat(logged.lines()).singleElement().asString().contains("sweeps pause");
  }

  private String next(Agenda agenda) throws InterruptedException {
    Agenda.Wake reason = agenda.awaitNext();
    return time.elapsed().toSeconds() + " " + Words.of(reason);
  }
}
