package dev.watchpot.api;

import dev.watchpot.schedule.Pace;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A watch's settings. As a record, it compares them all, so a reload notices each change. */
record WatchValues(
    List<Path> paths,
    String name,
    List<String> include,
    List<String> exclude,
    boolean ignoreCase,
    int maxDepth,
    boolean followSymlinks,
    boolean oneFileSystem,
    Duration interval,
    boolean autoInterval,
    Pace pace,
    Duration boredAfter,
    Watch.WhenBored whenBored,
    Duration heartbeat,
    Duration settle,
    Duration settleMax,
    Watch.Compare compare,
    Watch.Diff diff,
    boolean reportExisting,
    boolean instant,
    Duration stallAfter,
    boolean waitForClose,
    Set<Event.Type> boredUnless,
    long boredMinSize,
    List<String> boredHours,
    boolean who,
    boolean packages,
    List<String> sensitive) {
  /** The settings that a builder is filling in, and their defaults. */
  static final class Draft {
    private static final Duration ONE_SECOND = Duration.ofSeconds(1);

    List<Path> paths;
    String name = "watch";
    List<String> include = List.of();
    List<String> exclude = List.of();
    boolean ignoreCase;
    int maxDepth = Integer.MAX_VALUE;
    boolean followSymlinks;
    boolean oneFileSystem;
    Duration interval = ONE_SECOND;
    boolean autoInterval;
    Pace pace = Pace.FIXED_RATE;
    Duration boredAfter = Watch.NEVER;
    Watch.WhenBored whenBored = Watch.WhenBored.STOP;
    Duration heartbeat = Watch.NEVER;
    Duration settle = Duration.ZERO;
    Duration settleMax = Watch.NEVER;
    Watch.Compare compare = Watch.Compare.STAT;
    Watch.Diff diff = Watch.Diff.NONE;
    boolean reportExisting;
    @Nullable Boolean instant;
    Duration stallAfter = Duration.ofSeconds(30);
    boolean waitForClose;
    Set<Event.Type> boredUnless = Set.copyOf(Event.Type.changes());
    long boredMinSize;
    List<String> boredHours = List.of();
    boolean who;
    boolean packages;
    List<String> sensitive = List.of();

    Draft(List<Path> paths) {
      this.paths = paths;
    }

    WatchValues values() {
      return new WatchValues(
          paths,
          name,
          include,
          exclude,
          ignoreCase,
          maxDepth,
          followSymlinks,
          oneFileSystem,
          autoInterval ? ONE_SECOND : interval,
          autoInterval,
          pace,
          boredAfter,
          whenBored,
          heartbeat,
          settle,
          settleMax,
          compare,
          diff,
          reportExisting,
          instant == null ? autoInterval : instant,
          stallAfter,
          waitForClose,
          boredUnless,
          boredMinSize,
          boredHours,
          who,
          packages,
          sensitive);
    }
  }
}
