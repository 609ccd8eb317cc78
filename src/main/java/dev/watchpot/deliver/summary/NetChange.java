package dev.watchpot.deliver.summary;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Author;
import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.format.Authors;
import dev.watchpot.format.Differences;
import dev.watchpot.format.EventText;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The combined effect of all the events of one path. */
final class NetChange {
  private static final int MAX_WRITERS = 8;
  private static final List<String> SHOWN =
      List.of("mode", "uid", "gid", "acl", "capabilities", "flags", "xattrs", "target");

  final Tally tally = new Tally();

  /** Whether something was at the path before the first event. */
  boolean existed;

  boolean exists = true;
  boolean modified;
  Event.Kind kind = Event.Kind.FILE;

  /** Where the entry was before its first move. */
  @Nullable String origin;

  @Nullable String note;

  /** The writers of all its events, as far as there is room. */
  private List<Author> by = List.of();

  private boolean byComplete = true;
  private boolean offline;

  /** Null until an event has changed one of the properties that are shown. */
  private @Nullable Differences differences;

  NetChange(boolean existed) {
    this.existed = existed;
  }

  /** Takes an event that leaves the entry at its path. */
  void stay(Event event) {
    modified |= event.type() == Event.Type.MODIFIED || (!exists && existed);
    exists = true;
  }

  void count(Event event) {
    tally.add(event.type());
    kind = event.kind().orElse(Event.Kind.FILE);
    offline |= event.offline();
    addWriters(event.by(), event.byComplete());
    if (Reason.has(event, PackageCheck.Verdict.DIFFERS)) {
      note = EventText.of(event.packageCheck().orElseThrow());
    } else if (kind == Event.Kind.SYMLINK
        && event.after().isPresent()
        && !event.changed().contains("target")) {
      note = "leads to " + requireNonNullElse(event.after().get().target(), "?");
    }
    if (differences != null || !Collections.disjoint(event.changed(), SHOWN)) {
      Differences.of(event)
          .ifPresent(
              next -> differences = differences == null ? next : differences.followedBy(next));
    }
  }

  /** Returns how the rights and the target differ. */
  static List<String> shown(Differences differences) {
    return SHOWN.stream().flatMap(property -> differences.text(property).stream()).toList();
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
        + (differences == null ? 0 : 1_000)
        + 1_000 * by.size()
        + (origin == null ? 0 : 50 + 2 * origin.length())
        + (note == null ? 0 : 50 + 2 * note.length());
  }

  Line line(String path, Collection<String> firstNotes) {
    Set<String> notes = new LinkedHashSet<>(firstNotes);
    if (origin != null && modified) {
      notes.add("and modified");
    }
    if (note != null) {
      notes.add(note);
    }
    if (differences != null) {
      notes.addAll(shown(differences));
    }
    if (offline) {
      notes.add("offline");
    }
    return Line.of(
            word(),
            origin == null ? path : origin + " -> " + path,
            List.copyOf(notes),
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
