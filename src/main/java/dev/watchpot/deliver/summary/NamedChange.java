package dev.watchpot.deliver.summary;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import dev.watchpot.api.Stat;
import dev.watchpot.base.path.Names;
import dev.watchpot.format.Differences;
import dev.watchpot.format.EventText;
import dev.watchpot.format.Grant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A path that has had a notable or sensitive change, with that change and all that followed it. */
final class NamedChange implements Highlight {
  private static final int MAX_NOTES = 8;
  private static final Set<Reason> NEVER_GENERATED =
      Set.of(Reason.ACCOUNTS, Reason.SUDO, Reason.JOBS);

  private final Event first;
  private final NetChange net;
  private final Set<String> notes = new LinkedHashSet<>();
  private final DiffExcerpt diff = new DiffExcerpt();
  private Event last;
  private Reason mostSerious;
  private boolean isInOneRun = true;
  private boolean hasMoved;

  /** Counts the creation of the {@code newFolders} above it as its own events. */
  NamedChange(Event event, Reason reason, int newFolders) {
    first = withoutDiff(event);
    last = first;
    mostSerious = reason;
    net = new NetChange(event.type() != Event.Type.CREATED);
    for (int i = 0; i < newFolders; i++) {
      net.tally.add(Event.Type.CREATED);
    }
    net.note = newFolders > 0 ? "in a new folder" : null;
  }

  @Override
  public void add(Event event, @Nullable Reason reason) {
    last = withoutDiff(event);
    mostSerious = reason != null && reason.compareTo(mostSerious) < 0 ? reason : mostSerious;
    isInOneRun &= event.packageRun().isPresent() && runId(event).equals(runId(first));
    event.diff().ifPresent(diff::add);
    if (event.type() == Event.Type.DELETED) {
      net.exists = false;
    } else {
      net.stay(event);
    }
    if (event.type() == Event.Type.MOVED) {
      String origin =
          net.origin != null || !net.existed
              ? net.origin
              : event.from().map(Names::of).orElse(null);
      net.origin = Names.of(event.path()).equals(origin) ? null : origin;
      hasMoved = true;
      net.note = net.origin == null && net.existed ? "moved away and back" : net.note;
    } else {
      event.from().ifPresent(from -> net.note = "replaced by " + Names.of(from));
    }
    net.count(event);
    if (notes.size() < MAX_NOTES) {
      addNotes(event, reason);
    }
  }

  private void addNotes(Event event, @Nullable Reason reason) {
    Grant.of(event).forEach(grant -> notes.add(grant.text(event)));
    event.sensitive().ifPresent(notes::add);
    if (event.sensitive().isPresent() && event.type() == Event.Type.CREATED) {
      event
          .after()
          .map(Stat::uid)
          .filter(uid -> uid != 0)
          .ifPresent(
              uid ->
                  notes.add("owner " + requireNonNullElse(event.attributesAfter().owner(), uid)));
    }
    if (reason == Reason.CONFIRMED) {
      event
          .packageCheck()
          .flatMap(PackageCheck::name)
          .ifPresent(name -> notes.add("as usual for " + name));
    } else if (reason != null && !reason.isSensitive()) {
      event.packageCheck().map(EventText::of).ifPresent(notes::add);
    }
    event.planned().ifPresent(label -> notes.add("planned: " + label));
  }

  /**
   * Within one run, a packaged file is judged by its net change, since dpkg and its scripts take
   * several steps.
   */
  @Override
  public Reason reason() {
    boolean isRestored =
        isInOneRun
            && last.packageRun().filter(PackageRun::contentMatches).isPresent()
            && net.origin == null
            && hasItsOldRights();
    // dpkg has no cause to touch the accounts, sudoers or jobs of a package that it leaves alone.
    boolean isSuspect =
        NEVER_GENERATED.contains(mostSerious)
            && last.packageRun().flatMap(PackageRun::action).isEmpty();
    return isRestored && !isSuspect && mostSerious != Reason.CONFIRMED
        ? Reason.RESTORED
        : mostSerious;
  }

  @Override
  public Line line(Sources sources) {
    List<String> all = new ArrayList<>(notes);
    if (isUndone()) {
      all.add("undone");
    }
    return sources.withHost(net.line(Names.of(last.path()), all), last.host());
  }

  @Override
  public DiffExcerpt diff() {
    return diff;
  }

  private boolean isUndone() {
    if (!net.exists || !net.existed || net.origin != null) {
      return !net.exists && !net.existed;
    }
    String hash = first.before().map(Stat::sha256).orElse(null);
    boolean hasOldContent =
        !net.modified
            || net.kind == Event.Kind.SYMLINK
            || (hash != null && hash.equals(last.after().map(Stat::sha256).orElse(null)))
            || (Reason.has(first, PackageCheck.Verdict.DIFFERS)
                && Reason.has(last, PackageCheck.Verdict.MATCHES));
    // Two watches can report one change, and then the second event starts where the first one did.
    return (hasMoved || !first.before().equals(last.before()))
        && hasOldContent
        && hasItsOldRights();
  }

  private boolean hasItsOldRights() {
    return first.before().isPresent()
        && last.after().isPresent()
        && NetChange.shown(
                new Differences(
                    first.before().get(),
                    first.attributesBefore(),
                    last.after().get(),
                    last.attributesAfter()))
            .isEmpty();
  }

  private static Optional<String> runId(Event event) {
    return event.packageRun().map(PackageRun::id);
  }

  private static Event withoutDiff(Event event) {
    return event.diff().isEmpty() ? event : event.toBuilder().diff("").build();
  }
}
