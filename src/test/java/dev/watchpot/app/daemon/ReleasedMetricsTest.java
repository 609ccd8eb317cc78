package dev.watchpot.app.daemon;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.deliver.delivery.Courier;
import dev.watchpot.deliver.delivery.ListenerState;
import dev.watchpot.engine.Report;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.testing.Released;
import dev.watchpot.watch.monitor.Monitor;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ReleasedMetricsTest {
  @Test
  void metricsKeepTheirNamesKindsAndLabels() throws IOException {
    var status =
        new Monitor.Status(1, Map.of(), 1, Duration.ZERO, Instant.EPOCH, false, List.of(), false);
    var report =
        new Report(
            List.of(
                new Report.OfWatch(
                    Watch.of(Path.of("/w")).name("w").build(),
                    null,
                    Report.State.WATCHING,
                    status,
                    Duration.ofSeconds(1),
                    Duration.ZERO,
                    Map.of(Event.Type.CREATED, 1L),
                    null,
                    null,
                    Optional.empty(),
                    List.of())),
            List.of(new Courier.Status("x", 0, 0, 0, null, new ListenerState.Delivering())),
            Map.of("w", 1L),
            List.of());
    Released.assertKept(
        "metrics.txt",
        new Metrics(() -> report, new Health(Timekeeper.system()))
            .collect().stream()
                .map(
                    metric ->
                        metric.getMetadata().getName()
                            + " "
                            + metric.getClass().getSimpleName()
                            + " "
                            + metric.getDataPoints().get(0).getLabels())
                .toList());
  }
}
