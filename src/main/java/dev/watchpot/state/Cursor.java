package dev.watchpot.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.format.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;

/**
 * Where a listener stands in the journal, and what it has to know at its next start.
 *
 * @param seq the last event that it is done with, or has set aside
 * @param spans what is due to it; none in state that the first release saved
 */
public record Cursor(long seq, List<Span> spans, ListenerProgress progress) {
  /** What is selected of the events that follow {@code after}, up to the next span. */
  public record Span(long after, Selection selection) {}

  public static Cursor at(long seq) {
    return new Cursor(seq, List.of(), ListenerProgress.NONE);
  }

  /** Returns it moved on, without the spans that it has passed. */
  public Cursor movedTo(long next) {
    int first = 0;
    while (first + 1 < spans.size() && spans.get(first + 1).after() <= next) {
      first++;
    }
    return new Cursor(
        next, first == 0 ? spans : List.copyOf(spans.subList(first, spans.size())), progress);
  }

  /** Returns it with another selection for the events after {@code head}. What was due stays so. */
  public Cursor selecting(Selection selection, long head) {
    List<Span> next = new ArrayList<>(spans);
    if (next.isEmpty() || !next.get(next.size() - 1).selection().equals(selection)) {
      next.add(new Span(next.isEmpty() ? 0 : head, selection));
    }
    return new Cursor(seq, next, progress).movedTo(seq);
  }

  public Cursor with(ListenerProgress other) {
    return new Cursor(seq, spans, other);
  }

  /** Returns the last event that a span covers. */
  long end(int span) {
    return span + 1 < spans.size() ? spans.get(span + 1).after() : Long.MAX_VALUE;
  }

  /**
   * Returns the number up to which the listener needs no event any more, so that those may be
   * pruned.
   */
  long passed() {
    return progress.setAside().isEmpty() ? seq : progress.setAside().get(0).seq() - 1;
  }

  byte[] encode() {
    return progress
        .json()
        .with(
            "done",
            seq,
            "spans",
            spans.stream()
                .map(span -> span.selection().json().with("after", span.after()))
                .toList())
        .toString()
        .getBytes(UTF_8);
  }

  static Cursor decode(long passed, byte[] bytes) throws IOException {
    Json json = Json.parse(bytes);
    try {
      return new Cursor(
          json.number("done").orElse(passed),
          json.objects("spans").stream()
              .map(span -> new Span(span.number("after").orElseThrow(), Selection.of(span)))
              .toList(),
          ListenerProgress.of(json));
    } catch (IllegalArgumentException | NoSuchElementException e) {
      throw new IOException("a saved backlog is malformed", e);
    }
  }
}
