package dev.watchpot.watch.monitor;

import static java.time.Duration.ofSeconds;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.who.Credit;
import dev.watchpot.watch.who.Ledger;
import dev.watchpot.watch.who.Question;
import java.time.Duration;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Looks up who made a sweep's changes. The kernel knows paths without their links. */
record Attribution(Ledger ledger, Scope scope, Duration settle) {
  private static final Duration LEAST_PATIENCE = ofSeconds(1);
  private static final Duration MOST_PATIENCE = ofSeconds(5);

  /** Starts to listen before the first sweep, so that no later change falls between the two. */
  void open(Folder tree) throws InterruptedException {
    ledger.catchUp(roots(tree), MOST_PATIENCE);
  }

  Map<Change, Credit> of(Findings findings, Folder tree) throws InterruptedException {
    List<Change> changes = findings.changes();
    // A watch that lets its changes settle can spare a slow helper as much time again.
    Duration patience =
        changes.isEmpty() && !ledger.isBehind()
            ? Duration.ZERO
            : Collections.min(List.of(settle, MOST_PATIENCE.minus(LEAST_PATIENCE)))
                .plus(LEAST_PATIENCE);
    boolean heardAll = ledger.catchUp(roots(tree), patience);
    List<Credit> credits =
        ledger.credit(
            changes.stream().map(change -> question(change, findings, tree)).toList(),
            findings.began(),
            heardAll);
    var byChange = new IdentityHashMap<Change, Credit>();
    for (int i = 0; i < changes.size(); i++) {
      byChange.put(changes.get(i), credits.get(i));
    }
    return byChange;
  }

  void swept(long began, Set<String> held, Folder tree) {
    ledger.swept(began, held.stream().map(tree::real).collect(toSet()));
  }

  private Set<String> roots(Folder tree) {
    return scope.bases().stream()
        .flatMap(base -> Stream.of(tree.real(base), itself(base, tree)))
        .collect(toSet());
  }

  private static Question question(Change change, Findings findings, Folder tree) {
    boolean sameName =
        change.type() == Event.Type.MODIFIED || change.type() == Event.Type.ATTRIBUTES;
    return new Question(
        change.type(),
        sameName && !change.changed().contains("target")
            ? tree.real(change.path())
            : itself(change.path(), tree),
        Optional.ofNullable(change.from()).map(from -> itself(from, tree)).orElse(null),
        change.changed(),
        Optional.ofNullable(change.before()).map(Entry::meta).orElse(null),
        Optional.ofNullable(change.after()).map(Entry::meta).orElse(null),
        findings.offline().test(change));
  }

  /** Returns the real path of an entry, even if that is a link. */
  private static String itself(String path, Folder tree) {
    return Pathnames.child(tree.real(Pathnames.parent(path)), Pathnames.name(path));
  }
}
