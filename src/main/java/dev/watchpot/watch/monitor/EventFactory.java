package dev.watchpot.watch.monitor;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Attributes;
import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import dev.watchpot.api.Watch;
import dev.watchpot.base.linux.Accounts;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Strftime;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Acls;
import dev.watchpot.format.Capabilities;
import dev.watchpot.format.EventText;
import dev.watchpot.format.Grant;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.pending.PackageVerdict;
import dev.watchpot.watch.pending.PendingChange;
import dev.watchpot.watch.pending.PendingState;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.sensitive.Sensitivity;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.who.Authorship;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes one watch's events, and words them. */
final class EventFactory {
  private static final int MAX_PATHS_NAMED = 5;

  private final Watch watch;
  private final Scope scope;
  private final Source source;
  private final Timekeeper time;
  private final Sensitivity sensitivity;

  private final Function<String, Path> toPath;
  private final Map<String, Path> roots = new ConcurrentHashMap<>();

  EventFactory(Watch watch, Scope scope, Context context) {
    this.watch = watch;
    this.scope = scope;
    source = context.source();
    time = context.time();
    sensitivity = context.sensitivity();
    toPath = source::path;
  }

  Event watching(long entries, boolean once, Duration interval, @Nullable Downtime downtime) {
    List<String> notes = new ArrayList<>(List.of(Words.count(entries, "entry")));
    String every = watch.autoInterval() ? "interval auto, now every " : "every ";
    notes.add(once ? "once" : every + Durations.format(interval));
    if (!once && !watch.boredAfter().equals(Watch.NEVER)) {
      notes.add(
          (watch.whenBored() == Watch.WhenBored.STOP ? "stops" : "alerts")
              + " when bored for "
              + Durations.format(watch.boredAfter()));
    }
    String detail = paths() + " (" + String.join(", ", notes) + ")";
    Event.Builder event = withHeartbeat(ofWatch(Event.Type.WATCHING)).entries(entries);
    if (downtime != null) {
      event.downSince(downtime.since()).crashed(downtime.crashed()).warning(downtime.crashed());
      detail += "; " + words(downtime);
    }
    return event.detail(detail).build();
  }

  private String paths() {
    return Words.list(watch.paths().stream().map(Names::of).toList(), MAX_PATHS_NAMED);
  }

  private String words(Downtime downtime) {
    String length = EventText.downFor(downtime.since(), time.now());
    return switch (downtime.ending()) {
      case STOPPED -> "it was down for " + length;
      case CRASHED -> "the last run crashed, and it was down for at most " + length;
      case UNKNOWN -> "it was down for at most " + length;
    };
  }

  Event change(PendingChange pending, Instant when) {
    Change change = pending.change();
    Authorship authorship = pending.authorship();
    Entry before = change.before();
    Entry after = change.after();
    Entry entry = requireNonNull(after == null ? before : after);
    String path = change.path();
    Event.Builder event =
        ofPath(change.type(), path, when)
            .kind(entry.kind())
            .changed(change.changed())
            .by(authorship.by())
            .byComplete(authorship.complete())
            .offline(pending.isOffline());
    String from = change.type() == Event.Type.MOVED ? change.from() : change.replacedBy();
    if (from != null) {
      event.from(source.path(from));
    }
    if ((change.type() == Event.Type.CREATED || change.changed().contains("inode"))
        && entry.meta().isDevice()) {
      event.detail(Grant.A_DEVICE);
    }
    // For another FileSystem, the number is only a stand-in.
    if (entry.meta().inode() != 0 && source.files().equals(FileSystems.getDefault())) {
      event.inode(entry.meta().inode());
    }
    if (before != null) {
      event.before(before.stat()).attributesBefore(attributes(before));
    }
    if (after != null) {
      event.after(after.stat()).attributesAfter(attributes(after));
    }
    Optional<String> sensitive = sensitive(change, entry.isFolder(), path, from);
    sensitive.ifPresent(event::sensitive);
    boolean tampered =
        addDetails(event, pending, entry, sensitive.equals(Optional.of(Sensitivity.CUSTOM)))
            && !entry.isFolder();
    Event plain = event.build();
    return tampered || !Grant.of(plain).isEmpty() ? event.notable(true).build() : plain;
  }

  /**
   * A move counts if either end does. A folder that comes or goes does not, since its files have
   * events of their own.
   */
  private Optional<String> sensitive(
      Change change, boolean isFolder, String path, @Nullable String from) {
    if (isFolder && (change.before() == null || change.after() == null)) {
      return Optional.empty();
    }
    Optional<String> value = sensitive(path, isFolder);
    return value.isPresent() || from == null ? value : sensitive(from, isFolder);
  }

  private Optional<String> sensitive(String path, boolean isFolder) {
    return sensitivity.of(path, scope.baseOf(path).orElse(Pathnames.TOP), isFolder);
  }

  /** Returns whether the entry differs from its package, and is not one of its config files. */
  private static boolean addDetails(
      Event.Builder event, PendingChange change, Entry entry, boolean isCustom) {
    PendingChange.Diff diff = change.diff();
    Event.Type type = change.change().type();
    if ((type == Event.Type.CREATED || type == Event.Type.MODIFIED) && entry.isUnreadable()) {
      event.reason("unreadable");
    } else if (diff != null) {
      Optional.ofNullable(diff.text()).ifPresent(event::diff);
      Optional.ofNullable(diff.reason()).ifPresent(event::reason);
    }
    List<PendingState.Label> labels = change.state().labels();
    if (!labels.isEmpty()) {
      event.planned(labels.get(labels.size() - 1).text());
    }
    PackageVerdict verdict = change.verdict();
    if (verdict == null) {
      return false;
    }
    event.packageCheck(verdict.check());
    Optional.ofNullable(verdict.run())
        .map(run -> isCustom ? withoutKind(run) : run)
        .ifPresent(event::packageRun);
    return verdict.is(PackageCheck.Verdict.DIFFERS) && !verdict.configFile();
  }

  /**
   * The rules for generated files know nothing of the user's own sensitive places, so they must
   * explain none.
   */
  private static PackageRun withoutKind(PackageRun run) {
    return new PackageRun(
        run.id(), run.action(), Optional.empty(), run.contentMatches(), run.modeConfirmed());
  }

  Event unreadable(String path, Fault fault) {
    String remedy =
        fault.cause() == Fault.Cause.UNMOUNTED
            ? "; if it is gone for good, run: watchpot forget "
                + Words.quoted(watch.name())
                + " "
                + Words.quoted(path)
            : "";
    return ofPath(Event.Type.UNREADABLE, path)
        .warning(true)
        .reason(fault.reason())
        .detail(fault.reason() + remedy)
        .build();
  }

  Event readable(String path, String reason) {
    return ofPath(Event.Type.READABLE, path).reason(reason).detail("was: " + reason).build();
  }

  Event bored(Duration quiet, Instant quietSince, int unreadable, String missing) {
    boolean stops = watch.whenBored() == Watch.WhenBored.STOP;
    // After downtime, the quiet may have lasted much longer than bored-after. The event then gives
    // its true length.
    Duration length =
        stops || quiet.minus(watch.boredAfter()).toMinutes() < 1
            ? watch.boredAfter()
            : quiet.truncatedTo(ChronoUnit.MINUTES);
    return ofWatch(Event.Type.BORED)
        .warning(!stops)
        .detail(
            Boredom.lackOf(watch)
                + " for "
                + Durations.format(length)
                + (stops ? ", stopping" : ", still watching")
                + (unreadable == 0
                    ? ""
                    : "; " + Words.count(unreadable, "path") + " could not be read")
                + (stops ? " (to keep it running, set bored-after to never)" : "")
                + missing
                + "; it watches "
                + paths()
                + ", and the quiet began at "
                + new Strftime("%F %R").local(quietSince))
        .build();
  }

  Event awake(Duration quiet) {
    return ofWatch(Event.Type.AWAKE)
        .detail(
            "a change after "
                + Durations.format(quiet.truncatedTo(ChronoUnit.SECONDS))
                + " of quiet")
        .build();
  }

  Event heartbeat(Monitor.Status status) {
    return withHeartbeat(ofWatch(Event.Type.HEARTBEAT))
        .entries(status.entries())
        .sweeps(status.sweeps())
        .sweepTime(status.sweepTime())
        .detail(
            Words.count(status.entries(), "entry")
                + ", "
                + Words.count(status.sweeps(), "sweep")
                + ", the last took "
                + status.sweepTime().toMillis()
                + "ms")
        .build();
  }

  private Attributes attributes(Entry entry) {
    // Another FileSystem's numbers are not this machine's users.
    if (!source.files().equals(FileSystems.getDefault())) {
      return Attributes.NONE;
    }
    Metadata meta = entry.meta();
    ExtendedAttributes all = requireNonNullElse(entry.attributes(), ExtendedAttributes.NONE);
    String owner = Accounts.USERS.name(Integer.toUnsignedLong(meta.uid())).orElse(null);
    String group = Accounts.GROUPS.name(Integer.toUnsignedLong(meta.gid())).orElse(null);
    if (all.values().isEmpty() && !meta.has(Metadata.IMMUTABLE | Metadata.APPEND_ONLY)) {
      return new Attributes(owner, group, List.of(), null, List.of(), Map.of());
    }
    List<String> acl =
        new ArrayList<>(
            Acls.entries(
                all.bytes(ExtendedAttributes.ACL),
                "",
                Accounts.USERS::name,
                Accounts.GROUPS::name));
    acl.addAll(
        Acls.entries(
            all.bytes(ExtendedAttributes.DEFAULT_ACL),
            "default:",
            Accounts.USERS::name,
            Accounts.GROUPS::name));
    byte[] capabilities = all.bytes(ExtendedAttributes.CAPABILITIES);
    List<String> flags = new ArrayList<>();
    if (meta.has(Metadata.IMMUTABLE)) {
      flags.add("immutable");
    }
    if (meta.has(Metadata.APPEND_ONLY)) {
      flags.add("append-only");
    }
    return new Attributes(
        owner,
        group,
        acl,
        capabilities.length == 0 ? null : Capabilities.text(capabilities),
        flags,
        all.others());
  }

  private Event.Builder withHeartbeat(Event.Builder event) {
    return watch.heartbeat().equals(Watch.NEVER) ? event : event.heartbeat(watch.heartbeat());
  }

  private Event.Builder ofWatch(Event.Type type) {
    return ofPath(type, scope.bases().get(0));
  }

  private Event.Builder ofPath(Event.Type type, String path) {
    return ofPath(type, path, time.now());
  }

  private Event.Builder ofPath(Event.Type type, String path, Instant when) {
    Path root = roots.computeIfAbsent(scope.baseOf(path).orElse(Pathnames.TOP), toPath);
    return Event.builder(type, watch.name(), root).path(source.path(path)).time(when);
  }
}
