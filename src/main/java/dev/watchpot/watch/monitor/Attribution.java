package dev.watchpot.watch.monitor;

import static java.time.Duration.ofSeconds;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.pending.PendingChange;
import dev.watchpot.watch.pending.PendingChanges;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.who.ActionLog;
import dev.watchpot.watch.who.Authorship;
import dev.watchpot.watch.who.ChangeToExplain;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Looks up who made a sweep's changes. The kernel knows paths without their links. */
record Attribution(ActionLog actionLog, Scope scope, Duration settle) {
  private static final Duration MIN_TIMEOUT = ofSeconds(1);
  private static final Duration MAX_TIMEOUT = ofSeconds(5);

  /** Starts to listen before the first sweep, so that no later change falls between the two. */
  void open(Folder tree) throws InterruptedException {
    actionLog.catchUp(roots(tree), MAX_TIMEOUT);
  }

  /** Returns the changes with their authors. The sweep that has found them {@code began} then. */
  List<PendingChange> addAuthors(List<PendingChange> changes, long began, Folder tree)
      throws InterruptedException {
    // A watch with settle is in no hurry, so it gives a slow helper that much more time.
    Duration timeout =
        changes.isEmpty() && !actionLog.isBehind()
            ? Duration.ZERO
            : Collections.min(List.of(settle, MAX_TIMEOUT.minus(MIN_TIMEOUT))).plus(MIN_TIMEOUT);
    boolean heardAll = actionLog.catchUp(roots(tree), timeout);
    List<Authorship> authorships =
        actionLog.authorship(
            changes.stream()
                .map(change -> toExplain(change.change(), change.isOffline(), tree))
                .toList(),
            began,
            heardAll);
    return IntStream.range(0, changes.size())
        .mapToObj(i -> changes.get(i).with(authorships.get(i)))
        .toList();
  }

  void swept(long began, PendingChanges pending) {
    actionLog.swept(
        began,
        () -> pending.pathsThatAre(state -> true).map(pending.seen()::real).collect(toSet()));
  }

  private Set<String> roots(Folder tree) {
    return scope.bases().stream()
        .flatMap(base -> Stream.of(tree.real(base), itself(base, tree)))
        .collect(toSet());
  }

  private static ChangeToExplain toExplain(Change change, boolean offline, Folder tree) {
    boolean sameName =
        change.type() == Event.Type.MODIFIED || change.type() == Event.Type.ATTRIBUTES;
    return new ChangeToExplain(
        change.type(),
        sameName && !change.changed().contains("target")
            ? tree.real(change.path())
            : itself(change.path(), tree),
        Optional.ofNullable(change.from()).map(from -> itself(from, tree)).orElse(null),
        change.changed(),
        Optional.ofNullable(change.before()).map(Entry::meta).orElse(null),
        Optional.ofNullable(change.after()).map(Entry::meta).orElse(null),
        offline);
  }

  /** Returns the real path of an entry, even if that is a link. */
  private static String itself(String path, Folder tree) {
    return Pathnames.child(tree.real(Pathnames.parent(path)), Pathnames.name(path));
  }
}
