package dev.watchpot.api;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What an event holds. A builder fills it in, and gives each event a copy. */
final class EventValues implements Cloneable {
  Event.Type type;
  String watch;
  Path root;
  String id = "";
  Instant time = Instant.EPOCH;
  String host = "";
  Path path;
  @Nullable Path from;
  Event.@Nullable Kind kind;
  List<String> changed = List.of();
  @Nullable Stat before;
  @Nullable Stat after;
  @Nullable Long inode;
  Attributes attributesBefore = Attributes.NONE;
  Attributes attributesAfter = Attributes.NONE;
  List<Author> by = List.of();
  @Nullable Duration heartbeat;
  @Nullable List<String> problems;
  @Nullable String diff;
  boolean byComplete;
  boolean offline;
  @Nullable Instant downSince;
  boolean crashed;
  @Nullable PackageCheck packageCheck;
  @Nullable PackageRun packageRun;
  boolean notable;
  @Nullable String sensitive;
  @Nullable String planned;
  @Nullable String reason;
  @Nullable String detail;
  boolean warning;
  @Nullable Long entries;
  @Nullable Long sweeps;
  @Nullable Duration sweepTime;

  EventValues(Event.Type type, String watch, Path root) {
    this.type = type;
    this.watch = watch;
    this.root = root;
    path = root;
  }

  @Override
  public String toString() {
    return type.name().toLowerCase(Locale.ROOT)
        + " "
        + (type == Event.Type.MOVED && from != null ? from + " -> " : "")
        + path;
  }

  EventValues copy() {
    try {
      return (EventValues) clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
