package dev.watchpot.api;

import static java.util.Objects.requireNonNull;

import dev.watchpot.base.pattern.Patterns;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Hours;
import dev.watchpot.schedule.Pace;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What to watch, and how. Immutable; {@link Builder} explains each setting. */
public final class Watch {
  /** The duration that never ends. */
  public static final Duration NEVER = Durations.NEVER;

  private static final Duration SHORTEST = Duration.ofMillis(10);

  /** What boredom leads to. */
  public enum WhenBored {
    /** The watch ends. */
    STOP,
    /** The watch warns once, goes on, and is awake again at the next change. */
    ALERT
  }

  /** What decides whether a file was modified. */
  public enum Compare {
    /** Size, mtime, ctime and inode. */
    STAT,
    /** SHA-256, taken when those move: a touch or an identical rewrite is no event. */
    CONTENT,
    /** For logs: as {@link #STAT}, but a file that only got longer is no event. */
    GROWTH
  }

  /** Which text files' edits come with a diff. */
  public enum Diff {
    /** No file. */
    NONE,
    /** Those that everyone may read. */
    PUBLIC,
    /** Private ones too, whose text then reaches the log and the listeners. */
    ALL
  }

  private final WatchValues values;

  private Watch(WatchValues values) {
    this.values = values;
  }

  /** Starts a watch of files or folders. A path that holds a {@code *} is a pattern. */
  public static Builder of(Path... paths) {
    return new Builder(List.of(paths));
  }

  /** Returns the watched paths, made absolute. */
  public List<Path> paths() {
    return values.paths();
  }

  /** Returns what {@link Builder#name} has set. */
  public String name() {
    return values.name();
  }

  /** Returns what {@link Builder#include} has set. */
  public List<String> include() {
    return values.include();
  }

  /** Returns what {@link Builder#exclude} has set. */
  public List<String> exclude() {
    return values.exclude();
  }

  /** Returns what {@link Builder#ignoreCase} has set. */
  public boolean ignoreCase() {
    return values.ignoreCase();
  }

  /** Returns what {@link Builder#maxDepth} has set. */
  public int maxDepth() {
    return values.maxDepth();
  }

  /** Returns what {@link Builder#followSymlinks} has set. */
  public boolean followSymlinks() {
    return values.followSymlinks();
  }

  /** Returns what {@link Builder#oneFileSystem} has set. */
  public boolean oneFileSystem() {
    return values.oneFileSystem();
  }

  /** Returns what {@link Builder#interval} has set, or the shortest that an auto interval is. */
  public Duration interval() {
    return values.interval();
  }

  /** Returns whether {@link Builder#autoInterval} is in force. */
  public boolean autoInterval() {
    return values.autoInterval();
  }

  /** Returns what {@link Builder#pace} has set. */
  public Pace pace() {
    return values.pace();
  }

  /** Returns what {@link Builder#boredAfter} has set. */
  public Duration boredAfter() {
    return values.boredAfter();
  }

  /** Returns what {@link Builder#whenBored} has set. */
  public WhenBored whenBored() {
    return values.whenBored();
  }

  /** Returns what {@link Builder#heartbeat} has set. */
  public Duration heartbeat() {
    return values.heartbeat();
  }

  /** Returns what {@link Builder#settle} has set. */
  public Duration settle() {
    return values.settle();
  }

  /** Returns what {@link Builder#settleMax} has set. */
  public Duration settleMax() {
    return values.settleMax();
  }

  /** Returns what {@link Builder#compare} has set. */
  public Compare compare() {
    return values.compare();
  }

  /** Returns what {@link Builder#diff} has set. */
  public Diff diff() {
    return values.diff();
  }

  /** Returns what {@link Builder#reportExisting} has set. */
  public boolean reportExisting() {
    return values.reportExisting();
  }

  /** Returns what {@link Builder#instant} has set, or else whether the interval is auto. */
  public boolean instant() {
    return values.instant();
  }

  /** Returns what {@link Builder#stallAfter} has set. */
  public Duration stallAfter() {
    return values.stallAfter();
  }

  /** Returns what {@link Builder#waitForClose} has set. */
  public boolean waitForClose() {
    return values.waitForClose();
  }

  /** Returns what {@link Builder#boredUnless} has set. */
  public Set<Event.Type> boredUnless() {
    return values.boredUnless();
  }

  /** Returns what {@link Builder#boredMinSize} has set. */
  public long boredMinSize() {
    return values.boredMinSize();
  }

  /** Returns what {@link Builder#boredHours} has set. */
  public List<String> boredHours() {
    return values.boredHours();
  }

  /** Returns what {@link Builder#who} has set. */
  public boolean who() {
    return values.who();
  }

  /** Returns what {@link Builder#packages} has set. */
  public boolean packages() {
    return values.packages();
  }

  /** Returns what {@link Builder#sensitive} has set. */
  public List<String> sensitive() {
    return values.sensitive();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Watch watch && values.equals(watch.values);
  }

  @Override
  public int hashCode() {
    return values.hashCode();
  }

  @Override
  public String toString() {
    return name() + " " + paths();
  }

  /**
   * Collects a watch's settings. A value that is out of range or malformed is an {@link
   * IllegalArgumentException}, and null is a {@link NullPointerException}.
   */
  public static final class Builder {
    private final WatchValues.Draft draft;

    private Builder(List<Path> paths) {
      check(!paths.isEmpty(), "a watch needs at least one path");
      check(
          paths.stream().map(Path::getFileSystem).distinct().count() == 1,
          "the paths of one watch must share one FileSystem");
      draft =
          new WatchValues.Draft(
              paths.stream().map(path -> path.toAbsolutePath().normalize()).distinct().toList());
    }

    /** Names the watch in events and in saved state. */
    public Builder name(String name) {
      check(!name.isBlank(), "a watch needs a name");
      draft.name = name;
      return this;
    }

    /** Reports only the entries that match these patterns, where a leading ! takes a match back. */
    public Builder include(String... patterns) {
      draft.include = checked(patterns);
      return this;
    }

    /** Neither reports nor enters what matches one of these patterns. */
    public Builder exclude(String... patterns) {
      draft.exclude = checked(patterns);
      return this;
    }

    /** Lets patterns match upper and lower case alike. */
    public Builder ignoreCase(boolean ignoreCase) {
      draft.ignoreCase = ignoreCase;
      return this;
    }

    /** Goes no deeper than this; 1 is a folder's own entries. */
    public Builder maxDepth(int maxDepth) {
      check(maxDepth >= 1, "the depth must be 1 or more");
      draft.maxDepth = maxDepth;
      return this;
    }

    /** Follows links inside folders too. A link named as a path always is. */
    public Builder followSymlinks(boolean followSymlinks) {
      draft.followSymlinks = followSymlinks;
      return this;
    }

    /** Enters no other file system than those that the paths lie on. */
    public Builder oneFileSystem(boolean oneFileSystem) {
      draft.oneFileSystem = oneFileSystem;
      return this;
    }

    /** Sweeps this often: every second by default, and every 10 ms at most. */
    public Builder interval(Duration interval) {
      draft.interval = atLeast(SHORTEST, interval);
      draft.autoInterval = false;
      return this;
    }

    /**
     * Chooses the interval, of a second or more, so that the sweeps of all such watches take 2% of
     * one core at most. It turns {@link #instant} on, unless that is set.
     */
    public Builder autoInterval() {
      draft.autoInterval = true;
      return this;
    }

    /** Says whether a sweep's own time counts towards the interval. */
    public Builder pace(Pace pace) {
      draft.pace = requireNonNull(pace, "pace");
      return this;
    }

    /** Gets bored after this long without a change. */
    public Builder boredAfter(Duration boredAfter) {
      draft.boredAfter = atLeast(SHORTEST, boredAfter);
      return this;
    }

    /** Says what boredom leads to. */
    public Builder whenBored(WhenBored whenBored) {
      draft.whenBored = requireNonNull(whenBored, "whenBored");
      return this;
    }

    /** Sends a heartbeat event this often. */
    public Builder heartbeat(Duration heartbeat) {
      draft.heartbeat = atLeast(SHORTEST, heartbeat);
      return this;
    }

    /** Reports a path only once it has been still this long, as one net event. */
    public Builder settle(Duration settle) {
      draft.settle = atLeast(Duration.ZERO, settle);
      return this;
    }

    /** Reports a restless path after this long all the same. */
    public Builder settleMax(Duration settleMax) {
      draft.settleMax = atLeast(Duration.ZERO, settleMax);
      return this;
    }

    /** Says what decides whether a file was modified. */
    public Builder compare(Compare compare) {
      draft.compare = requireNonNull(compare, "compare");
      return this;
    }

    /** Says which files' edits come with a diff. */
    public Builder diff(Diff diff) {
      draft.diff = requireNonNull(diff, "diff");
      return this;
    }

    /** Reports what is there at the first start as created. */
    public Builder reportExisting(boolean reportExisting) {
      draft.reportExisting = reportExisting;
      return this;
    }

    /** Takes the kernel's notifications as hints to look at once. */
    public Builder instant(boolean instant) {
      draft.instant = instant;
      return this;
    }

    /** Calls a path unreadable when a call on it has hung this long. */
    public Builder stallAfter(Duration stallAfter) {
      draft.stallAfter = atLeast(SHORTEST, stallAfter);
      return this;
    }

    /** Holds a file back while a process on this machine has it open for writing. */
    public Builder waitForClose(boolean waitForClose) {
      draft.waitForClose = waitForClose;
      return this;
    }

    /** Lets only these types of change reset boredom. The others are still reported. */
    public Builder boredUnless(Event.Type... types) {
      check(
          types.length > 0 && Arrays.stream(types).allMatch(Event.Type::isChange),
          "name one or more of created, deleted, modified, attributes and moved");
      draft.boredUnless = Set.copyOf(List.of(types));
      return this;
    }

    /** Lets only a file of at least this many bytes reset boredom. */
    public Builder boredMinSize(long bytes) {
      check(bytes >= 0, "the size must be 0 or more");
      draft.boredMinSize = bytes;
      return this;
    }

    /** Counts quiet time only in these local hours, such as {@code Mon-Fri 08:00-18:00}. */
    public Builder boredHours(String... hours) {
      new Hours(List.of(hours));
      draft.boredHours = List.of(hours);
      return this;
    }

    /** Names the processes that made each change, given root's rights or the helper service. */
    public Builder who(boolean who) {
      draft.who = who;
      return this;
    }

    /** Checks each change against the database of dpkg or rpm. */
    public Builder packages(boolean packages) {
      draft.packages = packages;
      return this;
    }

    /** Marks changes to what these patterns match as sensitive. A leading ! takes a place back. */
    public Builder sensitive(String... patterns) {
      draft.sensitive = checked(patterns);
      return this;
    }

    /** Returns the watch. The builder can be used again. */
    public Watch build() {
      return new Watch(draft.values());
    }

    private static List<String> checked(String... patterns) {
      List<String> all = List.of(patterns);
      all.forEach(Patterns::check);
      return all;
    }

    private static Duration atLeast(Duration least, Duration value) {
      check(value.compareTo(least) >= 0, "the duration must be " + least.toMillis() + "ms or more");
      return value;
    }

    private static void check(boolean holds, String problem) {
      if (!holds) {
        throw new IllegalArgumentException(problem);
      }
    }
  }
}
