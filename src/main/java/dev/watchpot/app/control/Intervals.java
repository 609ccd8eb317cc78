package dev.watchpot.app.control;

import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Durations;
import dev.watchpot.engine.Report;
import dev.watchpot.format.Json;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A watch's interval in the answers to {@code status} and {@code why}. */
final class Intervals {
  private Intervals() {}

  /** Adds the interval in effect. An auto interval has one only while its watch sweeps. */
  static Json add(Json json, Watch watch, Report.@Nullable OfWatch live) {
    Optional<Duration> interval =
        watch.autoInterval()
            ? Optional.ofNullable(live)
                .filter(
                    one ->
                        one.state() != Report.State.STARTING && one.state() != Report.State.STOPPED)
                .map(Report.OfWatch::interval)
            : Optional.of(watch.interval()).filter(fixed -> !fixed.equals(Watch.NEVER));
    return json.with(
        "interval_ms",
        interval.map(known -> Duration.ofNanos(Durations.nanos(known)).toMillis()),
        "interval_auto",
        watch.autoInterval());
  }

  /** Returns such as {@code 15s (auto)}, or nothing if the daemon is too old to tell. */
  static Optional<String> text(Json watch) {
    Optional<String> time =
        watch.number("interval_ms").map(Duration::ofMillis).map(Durations::format);
    if (watch.flag("interval_auto")) {
      return Optional.of(time.map(known -> known + " (auto)").orElse("auto"));
    }
    return watch.fields().containsKey("interval_auto") ? Optional.of(time.orElse("never")) : time;
  }
}
