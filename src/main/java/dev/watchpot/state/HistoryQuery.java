package dev.watchpot.state;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Event;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which of the past events are wanted.
 *
 * @param paths selects the events at or below one of them, and the moves away from there
 * @param by a user, a login, or the name of a process or its parent
 */
public record HistoryQuery(
    Selection selection, Instant since, Instant until, List<Path> paths, @Nullable String by) {
  public static final Instant BEGINNING = Instant.ofEpochMilli(Long.MIN_VALUE);
  public static final Instant END = Instant.ofEpochMilli(Long.MAX_VALUE);

  public boolean takes(Event event) {
    return selection.takes(event)
        && !event.time().isBefore(since)
        && !event.time().isAfter(until)
        && (paths.isEmpty()
            || paths.stream()
                .anyMatch(
                    path ->
                        event.path().startsWith(path)
                            || event.from().filter(from -> from.startsWith(path)).isPresent()))
        && (by == null
            || requireNonNullElse(Journal.writers(event), "").contains("\n" + by + "\n"));
  }
}
