package dev.watchpot.deliver.summary;

import static java.util.Objects.requireNonNull;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.EventJson;
import dev.watchpot.format.EventText;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A crash, a bored watch or an unreadable path, or the end of such an alarm. The last event is the
 * one that is shown.
 */
final class Alarm implements Highlight {
  private Event last;
  private long events;

  Alarm(Event first) {
    last = first;
  }

  @Override
  public void add(Event event, @Nullable Reason reason) {
    last = event;
    events++;
  }

  @Override
  public Reason reason() {
    return requireNonNull(Reason.of(last));
  }

  String watch() {
    return last.watch();
  }

  @Override
  public Line line(Sources sources) {
    Optional<String> note =
        last.crashed()
            ? last.downSince()
                .map(since -> "down for at most " + EventText.downFor(since, last.time()))
            : last.detail().or(last::reason);
    boolean hasPath = EventJson.hasPath(last);
    Line line =
        Line.of(
            last.crashed() ? "crashed" : Words.of(last.type()),
            hasPath ? Names.of(last.path()) + " [" + watch() + "]" : watch(),
            note.stream().toList(),
            "");
    return sources.withHost(line.times(events), last.host());
  }
}
