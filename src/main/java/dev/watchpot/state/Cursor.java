package dev.watchpot.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.format.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;

/**
 * Where a listener stands in the journal.
 *
 * @param seq the last event that it is done with
 * @param spans what is due to it; none in state that the first release saved
 */
public record Cursor(long seq, List<Span> spans, Attempts attempts, Delivery delivery) {
  /** What is selected of the events that follow {@code after}, up to the next span. */
  public record Span(long after, Selection selection) {}

  /**
   * What has been tried already.
   *
   * @param events how many of the oldest events have waited for {@code millis} of failures
   * @param batch the size of the batch that is being tried again, or 0
   */
  public record Attempts(long events, long millis, int batch) {
    public static final Attempts NONE = new Attempts(0, 0, 0);
  }

  /**
   * What a listener that waits has to know at its next start.
   *
   * @param lastCallMillis when it was last called, or 0
   * @param owed how many of the oldest events belong to a delivery that has begun
   * @param urgent whether one of the others ends the wait for quiet
   */
  public record Delivery(long lastCallMillis, long owed, boolean urgent) {
    public static final Delivery NONE = new Delivery(0, 0, false);
  }

  public static Cursor at(long seq) {
    return new Cursor(seq, List.of(), Attempts.NONE, Delivery.NONE);
  }

  /** Returns it moved on, without the spans that it has passed. */
  public Cursor movedTo(long next) {
    int first = 0;
    while (first + 1 < spans.size() && spans.get(first + 1).after() <= next) {
      first++;
    }
    return new Cursor(
        next,
        first == 0 ? spans : List.copyOf(spans.subList(first, spans.size())),
        attempts,
        delivery);
  }

  /** Returns it with another selection for the events after {@code head}. What was due stays so. */
  public Cursor selecting(Selection selection, long head) {
    List<Span> next = new ArrayList<>(spans);
    if (next.isEmpty() || !next.get(next.size() - 1).selection().equals(selection)) {
      next.add(new Span(next.isEmpty() ? 0 : head, selection));
    }
    return new Cursor(seq, next, attempts, delivery).movedTo(seq);
  }

  public Cursor with(Attempts other) {
    return new Cursor(seq, spans, other, delivery);
  }

  public Cursor with(Delivery other) {
    return new Cursor(seq, spans, attempts, other);
  }

  /** Returns the last event that a span covers. */
  long end(int span) {
    return span + 1 < spans.size() ? spans.get(span + 1).after() : Long.MAX_VALUE;
  }

  byte[] encode() {
    List<Json> saved =
        spans.stream().map(span -> span.selection().json().with("after", span.after())).toList();
    return Json.of(
            "spans",
            saved,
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
            delivery.urgent())
        .toString()
        .getBytes(UTF_8);
  }

  static Cursor decode(long seq, byte[] bytes) throws IOException {
    Json json = Json.parse(bytes);
    try {
      return new Cursor(
          seq,
          json.objects("spans").stream().map(Cursor::span).toList(),
          new Attempts(
              json.number("tried_events").orElseThrow(),
              json.number("tried_ms").orElseThrow(),
              json.number("batch").orElseThrow().intValue()),
          new Delivery(
              json.number("called_ms").orElse(0L),
              json.number("owed").orElse(0L),
              json.flag("urgent")));
    } catch (IllegalArgumentException | NoSuchElementException e) {
      throw new IOException("a saved backlog is malformed", e);
    }
  }

  private static Span span(Json json) {
    return new Span(json.number("after").orElseThrow(), Selection.of(json));
  }
}
