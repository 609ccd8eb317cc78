package dev.watchpot.app.daemon;

import dev.watchpot.base.health.Health;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.delivery.Courier;
import dev.watchpot.engine.Report;
import dev.watchpot.watch.monitor.Monitor;
import io.prometheus.metrics.exporter.httpserver.HTTPServer;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** The page that Prometheus reads, made from a fresh report at each request. */
record Metrics(Supplier<Report> reports, Health health) implements MultiCollector {
  /** Serves until the program ends. */
  void serve(InetSocketAddress address) throws IOException {
    var registry = new PrometheusRegistry();
    registry.register(this);
    // Without these, a client that never finishes holds one of the few threads for good.
    System.setProperty("sun.net.httpserver.maxReqTime", "10");
    System.setProperty("sun.net.httpserver.maxRspTime", "30");
    try {
      HTTPServer.builder()
          .inetAddress(InetAddress.getByName(address.getHostString()))
          .port(address.getPort())
          .registry(registry)
          .buildAndStart();
    } catch (IOException e) {
      throw new IOException(
          "cannot serve metrics on "
              + address.getHostString()
              + ":"
              + address.getPort()
              + " ("
              + Words.reason(e)
              + "); stop what holds the port, or choose another address",
          e);
    }
  }

  @Override
  public MetricSnapshots collect() {
    Report report = reports.get();
    var events = CounterSnapshot.builder().name("watchpot_events").help("Events since the start.");
    for (Report.OfWatch watch : report.watches()) {
      watch
          .events()
          .forEach(
              (type, count) ->
                  events.dataPoint(count(count, "watch", watch.name(), "event", Words.of(type))));
    }
    var failures =
        CounterSnapshot.builder()
            .name("watchpot_listener_failures")
            .help("Failed attempts to deliver.");
    var givenUp =
        CounterSnapshot.builder()
            .name("watchpot_events_given_up")
            .help("Events that the listener will never get.");
    var backlog =
        GaugeSnapshot.builder()
            .name("watchpot_listener_backlog")
            .help("Events waiting for delivery.");
    for (Courier.Status listener : report.listeners()) {
      failures.dataPoint(count(listener.failures(), "listener", listener.name()));
      givenUp.dataPoint(count(listener.givenUp(), "listener", listener.name()));
      backlog.dataPoint(level((double) listener.backlog(), "listener", listener.name()));
    }
    return MetricSnapshots.of(
        events.build(),
        failures.build(),
        givenUp.build(),
        backlog.build(),
        GaugeSnapshot.builder()
            .name("watchpot_problems")
            .help("Problems that the status names.")
            .dataPoint(level(health.problems().size()))
            .build(),
        incompleteBy(report),
        byWatch(
            report, "watchpot_entries", "Entries that the watch covers.", Monitor.Status::entries),
        byWatch(
            report,
            "watchpot_unreadable_paths",
            "Paths that cannot be looked at.",
            Monitor.Status::unreadable),
        byWatch(
            report,
            "watchpot_sweep_duration_seconds",
            "Wall time of the last full sweep.",
            status -> status.sweepTime().toNanos() / 1e9),
        byWatch(
            report,
            "watchpot_last_change_timestamp_seconds",
            "Time of the last change, or else of the first start.",
            status -> status.quietSince().toEpochMilli() / 1e3));
  }

  private static CounterSnapshot incompleteBy(Report report) {
    var counter =
        CounterSnapshot.builder()
            .name("watchpot_incomplete_by")
            .help("Changes whose writers were not all seen.");
    report
        .incompleteBy()
        .forEach((watch, count) -> counter.dataPoint(count(count, "watch", watch)));
    return counter.build();
  }

  private static GaugeSnapshot byWatch(
      Report report, String name, String help, ToDoubleFunction<Monitor.Status> value) {
    var gauge = GaugeSnapshot.builder().name(name).help(help);
    report
        .watches()
        .forEach(
            watch ->
                gauge.dataPoint(level(value.applyAsDouble(watch.status()), "watch", watch.name())));
    return gauge.build();
  }

  private static CounterDataPointSnapshot count(long value, String... labels) {
    return CounterDataPointSnapshot.builder()
        .labels(Labels.of(labels))
        .value((double) value)
        .build();
  }

  private static GaugeDataPointSnapshot level(double value, String... labels) {
    return GaugeDataPointSnapshot.builder().labels(Labels.of(labels)).value(value).build();
  }
}
