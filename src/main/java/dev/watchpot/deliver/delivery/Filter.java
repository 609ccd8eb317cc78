package dev.watchpot.deliver.delivery;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.lists.LazyList;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Durations;
import dev.watchpot.watch.fs.NioSource;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.who.ExpectedAuthors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Which of a listener's events are passed over when their turn comes.
 *
 * @param onlyIfPresent whether an event needs its file to be there
 * @param retold the watches that hand over only whole files, and tell this listener of any write
 * @param awaited the other watches that hand over only whole files, each with its {@code settle}
 * @param notBy the writers whose changes are routine
 */
public record Filter(
    boolean onlyIfPresent, Set<String> retold, Map<String, Duration> awaited, Set<String> notBy) {
  public static final Filter NONE = new Filter(false, Set.of(), Map.of(), Set.of());
  private static final Duration LEAST_REST = Duration.ofSeconds(1);
  private static final Set<Event.Type> NEED_A_FILE =
      Set.of(Event.Type.CREATED, Event.Type.MODIFIED, Event.Type.MOVED);

  /** Returns the filter of a listener that gets these {@code types} from some of these watches. */
  public static Filter of(
      boolean onlyIfPresent, List<Watch> watches, Set<Event.Type> types, Set<String> notBy) {
    Set<String> retold = new HashSet<>();
    Map<String, Duration> awaited = new HashMap<>();
    for (Watch watch : watches) {
      if (onlyIfPresent && watch.waitForClose()) {
        if (watch.compare() == Watch.Compare.STAT && types.contains(Event.Type.MODIFIED)) {
          retold.add(watch.name());
        } else {
          awaited.put(watch.name(), watch.settle());
        }
      }
    }
    return new Filter(onlyIfPresent, retold, awaited, notBy);
  }

  /** Returns the events that are left. A long list stays on disk. */
  List<Event> apply(List<Event> events) {
    if (!onlyIfPresent && notBy.isEmpty()) {
      return events;
    }
    int[] kept =
        IntStream.range(0, events.size())
            .filter(i -> !isGone(events.get(i)) && !ExpectedAuthors.covers(notBy, events.get(i)))
            .toArray();
    return new LazyList<>(kept.length, i -> events.get(kept[i]));
  }

  private boolean isGone(Event event) {
    if (!onlyIfPresent || !NEED_A_FILE.contains(event.type())) {
      return false;
    }
    try {
      BasicFileAttributes now = stat(event);
      // The next upload of that name may be half written. It gets an event of its own.
      return retold.contains(event.watch()) && hasChanged(event, now);
    } catch (IOException e) {
      // With its share gone, a file is out of reach, and not gone.
      return NioSource.leadsNowhere(e);
    }
  }

  /**
   * Returns whether an event has to wait, since its file is being written again. To skip it could
   * lose the file: a write that leaves the same content, or only appends, may bring no event.
   */
  boolean isBeingWritten(Event event, Instant now) {
    Duration settle = awaited.get(event.watch());
    if (settle == null || !NEED_A_FILE.contains(event.type())) {
      return false;
    }
    try {
      BasicFileAttributes found = stat(event);
      if (!hasChanged(event, found)) {
        return false;
      }
      // A lease can disturb a writer, so the kernel is asked only about a file that rests.
      Duration rest = Duration.between(found.lastModifiedTime().toInstant(), now).abs();
      if (rest.compareTo(Durations.max(settle, LEAST_REST)) < 0) {
        return true;
      }
      try (Source.Node file =
          Source.of(event.path().getFileSystem()).open(Pathnames.of(event.path()))) {
        return file.isOpenForWriting().orElse(false);
      }
    } catch (IOException e) {
      return false;
    }
  }

  /** A link that the watch follows has the kind of its target. */
  private static BasicFileAttributes stat(Event event) throws IOException {
    return event.kind().equals(Optional.of(Event.Kind.SYMLINK))
        ? Files.readAttributes(event.path(), BasicFileAttributes.class, NOFOLLOW_LINKS)
        : Files.readAttributes(event.path(), BasicFileAttributes.class);
  }

  private static boolean hasChanged(Event event, BasicFileAttributes now) {
    return now.isRegularFile()
        && event
            .after()
            .filter(
                then ->
                    then.size() != now.size()
                        || !then.mtime().equals(now.lastModifiedTime().toInstant()))
            .isPresent();
  }
}
