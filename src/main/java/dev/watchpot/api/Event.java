package dev.watchpot.api;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;

/** Something that a watch saw. Immutable. */
public final class Event {
  /** What happened. */
  public enum Type {
    /** The first sweep is done, and every later change will be reported. */
    WATCHING,
    /** An entry is new. */
    CREATED,
    /** An entry is gone. */
    DELETED,
    /** An entry was written to, or replaced. */
    MODIFIED,
    /** Only the mode, owner, group, link count, flags or extended attributes changed. */
    ATTRIBUTES,
    /** An entry has another path. */
    MOVED,
    /** A path cannot be looked at. What was known below it is kept. */
    UNREADABLE,
    /** A path that was unreadable can be looked at again. */
    READABLE,
    /** Nothing has changed for the watch's {@code bored-after}. */
    BORED,
    /** Something changed after a {@link #BORED} alert. */
    AWAKE,
    /** The watch is alive. */
    HEARTBEAT;

    /** Returns the five types that tell of a change to an entry. */
    public static Set<Type> changes() {
      return EnumSet.range(CREATED, MOVED);
    }

    /** Returns whether this is one of {@link #changes}. */
    public boolean isChange() {
      return compareTo(CREATED) >= 0 && compareTo(MOVED) <= 0;
    }
  }

  /** What an entry is. A link that is followed has the kind of its target. */
  public enum Kind {
    /** A regular file. */
    FILE,
    /** A folder. */
    DIRECTORY,
    /** A link that is not followed. */
    SYMLINK,
    /** A pipe, a socket or a device. */
    OTHER
  }

  private final EventValues values;

  private Event(EventValues values) {
    this.values = values;
  }

  /** Starts an event of the watch named {@code watch}, at or below its path {@code root}. */
  public static Builder builder(Type type, String watch, Path root) {
    return new Builder(new EventValues(type, watch, root));
  }

  /** Returns a builder that starts with this event's values. */
  public Builder toBuilder() {
    return new Builder(values.copy());
  }

  /** Returns what happened. */
  public Type type() {
    return values.type;
  }

  /** Returns the watch's name. */
  public String watch() {
    return values.watch;
  }

  /** Returns the watched path that {@link #path} lies at or below. */
  public Path root() {
    return values.root;
  }

  /** Returns an id that is unique across restarts and hosts, and the same on every redelivery. */
  public String id() {
    return values.id;
  }

  /** Returns when Watchpot noticed. */
  public Instant time() {
    return values.time;
  }

  /** Returns the machine's name. */
  public String host() {
    return values.host;
  }

  /** Returns the entry, or the watched path if the event is about the whole watch. */
  public Path path() {
    return values.path;
  }

  /** Returns where a moved entry was, or the watched file that has replaced a modified one. */
  public Optional<Path> from() {
    return Optional.ofNullable(values.from);
  }

  /** Returns what the changed entry is. */
  public Optional<Kind> kind() {
    return Optional.ofNullable(values.kind);
  }

  /** Returns which properties differ, such as {@code size} or {@code mode}. */
  public List<String> changed() {
    return values.changed;
  }

  /** Returns the entry as it was. */
  public Optional<Stat> before() {
    return Optional.ofNullable(values.before);
  }

  /** Returns the entry as it is. */
  public Optional<Stat> after() {
    return Optional.ofNullable(values.after);
  }

  /** Returns the entry's inode number, which is unsigned. A deleted entry has its last one. */
  public Optional<Long> inode() {
    return Optional.ofNullable(values.inode);
  }

  /** Returns the owner's name, the ACL and the like that go with {@link #before}. */
  public Attributes attributesBefore() {
    return values.attributesBefore;
  }

  /** Returns the owner's name, the ACL and the like that go with {@link #after}. */
  public Attributes attributesAfter() {
    return values.attributesAfter;
  }

  /** Returns the processes that changed the path since its last event, the latest last. */
  public List<Author> by() {
    return values.by;
  }

  /** Returns whether {@link #by} is known to hold every process that made the change. */
  public boolean byComplete() {
    return values.byComplete;
  }

  /** Returns how soon the watch's next heartbeat is due. Zero means that the host has stopped. */
  public Optional<Duration> heartbeat() {
    return Optional.ofNullable(values.heartbeat);
  }

  /** Returns, for a daemon's heartbeat, the first problems that its {@code status} names. */
  public Optional<List<String>> problems() {
    return Optional.ofNullable(values.problems);
  }

  /** Returns the edit as a unified diff. */
  public Optional<String> diff() {
    return Optional.ofNullable(values.diff);
  }

  /** Returns whether the change was made while Watchpot was down. */
  public boolean offline() {
    return values.offline;
  }

  /** Returns the last time that the watch is known to have run, if it starts after downtime. */
  public Optional<Instant> downSince() {
    return Optional.ofNullable(values.downSince);
  }

  /** Returns whether the watch starts after a run that did not stop in good order. */
  public boolean crashed() {
    return values.crashed;
  }

  /** Returns how the entry compares with its package, if the watch checks {@code packages}. */
  public Optional<PackageCheck> packageCheck() {
    return Optional.ofNullable(values.packageCheck);
  }

  /** Returns the run of the package manager during which the change was made. */
  public Optional<PackageRun> packageRun() {
    return Optional.ofNullable(values.packageRun);
  }

  /** Returns whether the change grants new rights, or makes a packaged program differ. */
  public boolean notable() {
    return values.notable;
  }

  /**
   * Returns the kind of sensitive place that has changed, such as {@code accounts}. Those are the
   * places that decide who may log in, or what runs by itself.
   */
  public Optional<String> sensitive() {
    return Optional.ofNullable(values.sensitive);
  }

  /** Returns the label of the planned work during which the change was made. */
  public Optional<String> planned() {
    return Optional.ofNullable(values.planned);
  }

  /** Returns why a path is or was unreadable, or why an edit has no diff. */
  public Optional<String> reason() {
    return Optional.ofNullable(values.reason);
  }

  /** Returns a sentence for people, in wording that may change. */
  public Optional<String> detail() {
    return Optional.ofNullable(values.detail);
  }

  /** Returns whether the event calls for somebody's attention. */
  public boolean warning() {
    return values.warning;
  }

  /** Returns how many entries the watch covers. */
  public Optional<Long> entries() {
    return Optional.ofNullable(values.entries);
  }

  /** Returns how many full sweeps the watch has made. */
  public Optional<Long> sweeps() {
    return Optional.ofNullable(values.sweeps);
  }

  /** Returns how long the last full sweep took. */
  public Optional<Duration> sweepTime() {
    return Optional.ofNullable(values.sweepTime);
  }

  @Override
  public String toString() {
    return values.toString();
  }

  /** Makes events, as the test of a listener needs to. */
  public static final class Builder {
    private final EventValues values;

    private Builder(EventValues values) {
      this.values = values;
    }

    /** Sets {@link Event#id}. */
    public Builder id(String id) {
      return with(id, (to, value) -> to.id = value);
    }

    /** Sets {@link Event#time}. */
    public Builder time(Instant time) {
      return with(time, (to, value) -> to.time = value);
    }

    /** Sets {@link Event#host}. */
    public Builder host(String host) {
      return with(host, (to, value) -> to.host = value);
    }

    /** Sets {@link Event#path}. */
    public Builder path(Path path) {
      return with(path, (to, value) -> to.path = value);
    }

    /** Sets {@link Event#from}. */
    public Builder from(Path from) {
      return with(from, (to, value) -> to.from = value);
    }

    /** Sets {@link Event#kind}. */
    public Builder kind(Kind kind) {
      return with(kind, (to, value) -> to.kind = value);
    }

    /** Sets {@link Event#changed}. */
    public Builder changed(List<String> changed) {
      return with(List.copyOf(changed), (to, value) -> to.changed = value);
    }

    /** Sets {@link Event#before}. */
    public Builder before(Stat before) {
      return with(before, (to, value) -> to.before = value);
    }

    /** Sets {@link Event#after}. */
    public Builder after(Stat after) {
      return with(after, (to, value) -> to.after = value);
    }

    /** Sets {@link Event#inode}. */
    public Builder inode(long inode) {
      return with(inode, (to, value) -> to.inode = value);
    }

    /** Sets {@link Event#attributesBefore}. */
    public Builder attributesBefore(Attributes attributesBefore) {
      return with(attributesBefore, (to, value) -> to.attributesBefore = value);
    }

    /** Sets {@link Event#attributesAfter}. */
    public Builder attributesAfter(Attributes attributesAfter) {
      return with(attributesAfter, (to, value) -> to.attributesAfter = value);
    }

    /** Sets {@link Event#by}. */
    public Builder by(List<Author> by) {
      return with(List.copyOf(by), (to, value) -> to.by = value);
    }

    /** Sets {@link Event#problems}. */
    public Builder problems(List<String> problems) {
      return with(List.copyOf(problems), (to, value) -> to.problems = value);
    }

    /** Sets {@link Event#byComplete}. */
    public Builder byComplete(boolean byComplete) {
      return with(byComplete, (to, value) -> to.byComplete = value);
    }

    /** Sets {@link Event#heartbeat}. */
    public Builder heartbeat(Duration heartbeat) {
      return with(heartbeat, (to, value) -> to.heartbeat = value);
    }

    /** Sets {@link Event#diff}. */
    public Builder diff(String diff) {
      return with(diff, (to, value) -> to.diff = value);
    }

    /** Sets {@link Event#offline}. */
    public Builder offline(boolean offline) {
      return with(offline, (to, value) -> to.offline = value);
    }

    /** Sets {@link Event#downSince}. */
    public Builder downSince(Instant downSince) {
      return with(downSince, (to, value) -> to.downSince = value);
    }

    /** Sets {@link Event#crashed}. */
    public Builder crashed(boolean crashed) {
      return with(crashed, (to, value) -> to.crashed = value);
    }

    /** Sets {@link Event#packageCheck}. */
    public Builder packageCheck(PackageCheck packageCheck) {
      return with(packageCheck, (to, value) -> to.packageCheck = value);
    }

    /** Sets {@link Event#packageRun}. */
    public Builder packageRun(PackageRun packageRun) {
      return with(packageRun, (to, value) -> to.packageRun = value);
    }

    /** Sets {@link Event#notable}. */
    public Builder notable(boolean notable) {
      return with(notable, (to, value) -> to.notable = value);
    }

    /** Sets {@link Event#sensitive}. */
    public Builder sensitive(String sensitive) {
      return with(sensitive, (to, value) -> to.sensitive = value);
    }

    /** Sets {@link Event#planned}. */
    public Builder planned(String planned) {
      return with(planned, (to, value) -> to.planned = value);
    }

    /** Sets {@link Event#reason}. */
    public Builder reason(String reason) {
      return with(reason, (to, value) -> to.reason = value);
    }

    /** Sets {@link Event#detail}. */
    public Builder detail(String detail) {
      return with(detail, (to, value) -> to.detail = value);
    }

    /** Sets {@link Event#warning}. */
    public Builder warning(boolean warning) {
      return with(warning, (to, value) -> to.warning = value);
    }

    /** Sets {@link Event#entries}. */
    public Builder entries(long entries) {
      return with(entries, (to, value) -> to.entries = value);
    }

    /** Sets {@link Event#sweeps}. */
    public Builder sweeps(long sweeps) {
      return with(sweeps, (to, value) -> to.sweeps = value);
    }

    /** Sets {@link Event#sweepTime}. */
    public Builder sweepTime(Duration sweepTime) {
      return with(sweepTime, (to, value) -> to.sweepTime = value);
    }

    /** Returns the event. The builder can be used again. */
    public Event build() {
      return new Event(values.copy());
    }

    private <T> Builder with(T value, BiConsumer<EventValues, T> field) {
      field.accept(values, value);
      return this;
    }
  }
}
