package dev.watchpot.engine;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.testing.FakeTime;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class HeartbeatsTest {
  private final FakeTime time = new FakeTime();
  private final Health health = new Health(time);
  private final Heartbeats heartbeats = new Heartbeats(health, time);

  @Test
  void theProblemsAreFewAndShort() {
    health.report(
        Health.Area.WATCH,
        "w",
        Collections.nCopies(40, Trouble.problem("/x".repeat(2_000) + " is unreadable", "")));
    List<String> problems = sent(Event.Type.HEARTBEAT).problems().orElseThrow();
    assertThat(problems).hasSize(6).endsWith("and 35 more problems");
    assertThat(problems.get(0)).hasSize(300).startsWith("/x").endsWith(" is unreadable");
  }

  @Test
  void aHeartbeatHasTheProblemsOfItsMomentAndNoNotes() {
    health.report(
        Health.Area.WATCH,
        "w",
        List.of(Trouble.problem("blind", "").forADayFrom(time.now()), Trouble.note("missing", "")));
    assertThat(sent(Event.Type.WATCHING).problems()).contains(List.of("blind"));
    time.advance(Duration.ofDays(1));
    assertThat(sent(Event.Type.HEARTBEAT).problems()).contains(List.of());
  }

  @Test
  void aWatchWithoutHeartbeatsTellsNoProblemsSinceItCouldNotTakeThemBack() {
    health.report(Health.Area.WATCH, "w", Trouble.problem("blind", ""));
    List<Event> start = List.of(Event.builder(Event.Type.WATCHING, "w", Path.of("/w")).build());
    assertThat(heartbeats.completed(start, Map.of(Event.Type.WATCHING, 1L)).get(0).problems())
        .isEmpty();
  }

  @Test
  void aStopWithABacklogLeavesTheNextHeartbeatDue() {
    Watch watch = Watch.of(Path.of("/w")).heartbeat(ofMinutes(1)).build();
    assertThat(heartbeats.last(watch, 0).heartbeat()).contains(Duration.ZERO);
    assertThat(heartbeats.last(watch, 3).heartbeat()).contains(ofMinutes(1));
    assertThat(heartbeats.last(watch, 3).problems())
        .contains(List.of("stopped with 3 events not sent"));
  }

  private Event sent(Event.Type type) {
    Event event = Event.builder(type, "w", Path.of("/w")).heartbeat(ofMinutes(1)).build();
    return heartbeats.completed(List.of(event), Map.of(type, 1L)).get(0);
  }
}
