package dev.watchpot.app.daemon;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.base.health.Trouble;
import dev.watchpot.deliver.delivery.Courier;
import dev.watchpot.deliver.delivery.ListenerState;
import dev.watchpot.engine.Report;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.monitor.Monitor;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SystemdTest {
  @Test
  void theStatusSaysWhatNeedsAttention() {
    assertThat(
            Systemd.status(
                report(Duration.ZERO),
                List.of(Trouble.problem("a\nb", ""), Trouble.problem("c", ""))))
        .isEqualTo("Needs attention: a\\nb (and 1 more)");
    assertThat(Systemd.status(report(Duration.ZERO), List.of()))
        .matches("Watching 41 entries in 1 watch; quiet since 19\\d\\d-.*; 1 event to deliver");
  }

  @Test
  void onlyALongSilenceStarvesTheWatchdog() {
    var systemd = new Systemd(Map.of("WATCHDOG_USEC", "60000000"));
    assertThat(systemd.isWedged(report(ofSeconds(59)))).isFalse();
    assertThat(systemd.isWedged(report(ofSeconds(61)))).isTrue();
  }

  private static Report report(Duration silence) {
    var fault = new Fault(Fault.Cause.BROKEN, "r");
    var status =
        new Monitor.Status(
            41,
            Map.of("/a", fault, "/b", fault),
            1,
            Duration.ZERO,
            Instant.EPOCH,
            false,
            List.of(),
            false);
    return new Report(
        List.of(
            new Report.OfWatch(
                null,
                null,
                Report.State.WATCHING,
                status,
                Duration.ofSeconds(1),
                silence,
                Map.of(),
                null,
                null,
                Optional.empty(),
                List.of())),
        List.of(new Courier.Status("x", 1, 0, 0, null, new ListenerState.Delivering())),
        Map.of(),
        List.of());
  }
}
