package dev.watchpot.deliver.summary;

import dev.watchpot.api.Author;
import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.format.Authors;
import dev.watchpot.format.EventText;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What all the events of one path come to. */
final class NetChange {
  private static final int MAX_WRITERS = 8;

  final Tally tally = new Tally();

  /** Whether something was at the path before the first event. */
  boolean existed;

  boolean exists = true;
  boolean modified;
  boolean isFile;

  /** Where the entry was before its first move. */
  @Nullable String origin;

  @Nullable String note;

  /** The writers of all its events, as far as there is room. */
  private List<Author> by = List.of();

  private boolean byComplete = true;

  NetChange(boolean existed) {
    this.existed = existed;
  }

  void count(Event event) {
    tally.add(event.type());
    isFile = event.kind().orElse(Event.Kind.FILE) == Event.Kind.FILE;
    addWriters(event.by(), event.byComplete());
    if (Reason.has(event, PackageCheck.Verdict.DIFFERS)) {
      note = EventText.of(event.packageCheck().orElseThrow());
    }
  }

  /** Takes over the writers of the entry that has moved here. */
  void addWritersOf(NetChange earlier) {
    addWriters(earlier.by, earlier.byComplete);
  }

  private void addWriters(List<Author> more, boolean complete) {
    byComplete &= complete;
    if (!more.isEmpty()) {
      List<Author> all = Stream.concat(by.stream(), more.stream()).distinct().toList();
      byComplete &= all.size() <= MAX_WRITERS;
      by = List.copyOf(all.subList(Math.max(0, all.size() - MAX_WRITERS), all.size()));
    }
  }

  /** Returns about how much of the heap it takes. */
  int bytes() {
    return 100
        + 1_000 * by.size()
        + (origin == null ? 0 : 50 + 2 * origin.length())
        + (note == null ? 0 : 50 + 2 * note.length());
  }

  Line line(String path) {
    List<String> notes = new ArrayList<>();
    if (origin != null && modified) {
      notes.add("and modified");
    }
    if (note != null) {
      notes.add(note);
    }
    return Line.of(
            word(),
            origin == null ? path : origin + " -> " + path,
            notes,
            Authors.text(by, byComplete))
        .times(tally.total());
  }

  private String word() {
    if (!exists) {
      return existed ? "deleted" : "came and went";
    } else if (origin != null) {
      return "moved";
    } else if (!existed) {
      return "created";
    }
    return modified ? "modified" : "attributes";
  }
}
