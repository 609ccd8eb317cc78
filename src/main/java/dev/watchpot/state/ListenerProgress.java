package dev.watchpot.state;

import dev.watchpot.format.Json;
import java.util.List;
import java.util.function.ToLongFunction;

/** How a listener's deliveries stand, so that a restart changes nothing about them. */
public record ListenerProgress(
    Attempts attempts, Delivery delivery, Failures failures, List<SetAside> setAside) {
  public static final ListenerProgress NONE =
      new ListenerProgress(
          new Attempts(0, 0, 0), new Delivery(0, 0, false), new Failures("", 0, 0, ""), List.of());

  /**
   * What has been tried already.
   *
   * @param events how many of the oldest events have waited for {@code millis} of failures
   * @param batch the size of the batch that is being retried, or 0
   */
  public record Attempts(long events, long millis, int batch) {}

  /**
   * What a listener that waits has to know.
   *
   * @param lastCallMillis when it was last called, or 0
   * @param owed how many of the oldest events belong to a delivery that has begun
   * @param urgent whether one of the others ends the wait for quiet
   */
  public record Delivery(long lastCallMillis, long owed, boolean urgent) {}

  /**
   * What has gone wrong lately.
   *
   * @param error why it is failing, or "" if it works
   * @param lost how many events it will never get. The count starts anew after a day without a
   *     loss.
   */
  public record Failures(String error, long lost, long lastLossMillis, String lossReason) {}

  /** An event that is retried apart from the others, and for how long it has failed. */
  public record SetAside(long seq, long millis) {}

  Json json() {
    return Json.of(
        "tried_events",
        attempts.events(),
        "tried_ms",
        attempts.millis(),
        "batch",
        attempts.batch(),
        "called_ms",
        delivery.lastCallMillis(),
        "owed",
        delivery.owed(),
        "urgent",
        delivery.urgent(),
        "error",
        failures.error(),
        "lost",
        failures.lost(),
        "lost_ms",
        failures.lastLossMillis(),
        "lost_why",
        failures.lossReason(),
        "aside",
        setAside.stream().map(one -> Json.of("seq", one.seq(), "tried_ms", one.millis())).toList());
  }

  /** Older formats lack some of the fields. */
  static ListenerProgress of(Json json) {
    ToLongFunction<String> number = name -> json.number(name).orElse(0L);
    return new ListenerProgress(
        new Attempts(
            number.applyAsLong("tried_events"),
            number.applyAsLong("tried_ms"),
            (int) number.applyAsLong("batch")),
        new Delivery(
            number.applyAsLong("called_ms"), number.applyAsLong("owed"), json.flag("urgent")),
        new Failures(
            json.text("error").orElse(""),
            number.applyAsLong("lost"),
            number.applyAsLong("lost_ms"),
            json.text("lost_why").orElse("")),
        json.objects("aside").stream()
            .map(
                one ->
                    new SetAside(
                        one.number("seq").orElseThrow(), one.number("tried_ms").orElseThrow()))
            .toList());
  }
}
