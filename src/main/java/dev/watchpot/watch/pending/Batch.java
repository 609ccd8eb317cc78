package dev.watchpot.watch.pending;

import static java.util.Objects.requireNonNull;

import dev.watchpot.api.Watch;
import dev.watchpot.base.lists.LazyList;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.diff.Differ;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Trees;
import dev.watchpot.watch.who.Authorship;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All unreported changes of a watch, on one way through the gates. It shrinks as they hold some.
 */
public final class Batch {
  private final PendingChanges pending;
  private final Watch.Compare compare;
  private final Optional<Set<String>> leaving;
  private final PathMap<PendingState> held = new PathMap<>();
  private Folder seen;
  private Folder tree;

  /** Null until a gate asks for them, since most watches need them only after reading. */
  private @Nullable List<PendingChange> changes;

  /** The changes that have been held since {@link #tree} was last brought up to date. */
  private List<PendingChange> justHeld = new ArrayList<>();

  /**
   * @param leaving in the last sweep before a reload, the paths that nobody will watch afterwards
   */
  Batch(PendingChanges pending, Watch.Compare compare, Optional<Set<String>> leaving) {
    this.pending = pending;
    this.compare = compare;
    this.leaving = leaving;
    seen = pending.seen();
    tree = seen;
  }

  /** Returns the collection that the batch comes from. */
  public PendingChanges pending() {
    return pending;
  }

  /** Returns the changes that are not held, in the order in which they would be reported. */
  public List<PendingChange> changes() {
    Folder next = tree();
    if (changes == null) {
      changes =
          Differ.between(pending.reported(), next, compare).stream()
              .map(
                  change ->
                      new PendingChange(
                          change, pending.stateOf(change), null, null, Authorship.NOBODY))
              .toList();
    }
    return changes;
  }

  /** Returns the snapshot that the {@link #changes} lead to. */
  public Folder tree() {
    if (!justHeld.isEmpty()) {
      List<PendingChange> all = requireNonNull(changes);
      tree = HoldBack.of(changesOf(justHeld), pending.reported(), tree, changesOf(all));
      justHeld = new ArrayList<>();
      changes = null;
    }
    return tree;
  }

  /**
   * Holds a change. Those that cannot be reported without it are held too. The rest are then worked
   * out anew, and so lose what {@link #addDetails} has added.
   */
  public void hold(PendingChange change, PendingState state) {
    if (state.reason().keepsVersion() && justHeld.isEmpty()) {
      // The changes that only depend on this one are as complete as it is, and keep their versions
      // too.
      requireNonNull(changes)
          .forEach(
              other ->
                  other.change().paths().stream()
                      .filter(path -> held.get(path) == null)
                      .forEach(
                          path -> held.put(path, pending.stateOf(path).waitFor(state.reason()))));
    }
    held.put(change.path(), state);
    justHeld.add(change);
  }

  /** Replaces the changes with the same ones, to which a gate has added what it has learned. */
  public void addDetails(List<PendingChange> withMore) {
    changes = withMore;
  }

  /** Replaces the {@link #tree} with the same one, to which a gate has added what it has read. */
  public void addContents(Folder withContents) {
    tree = withContents;
    changes = null;
  }

  /** Remembers what has been read, so that a later gate can hold a change without losing that. */
  public void keepContents() {
    seen = holdsAny() ? Trees.withContents(seen, tree()) : tree();
  }

  /** Returns false for a change that would be lost if it waited. */
  public boolean mayWait(PendingChange change) {
    return leaving.isEmpty() || !leaving.get().contains(change.path());
  }

  public boolean isLastBeforeReload() {
    return leaving.isPresent();
  }

  public boolean holdsAny() {
    return !held.isEmpty();
  }

  /** Returns the state with which a gate has held a path, if one has. */
  public Optional<PendingState> held(String path) {
    return Optional.ofNullable(held.get(path));
  }

  Folder seen() {
    return seen;
  }

  public static List<Change> changesOf(List<PendingChange> changes) {
    return new LazyList<>(changes.size(), i -> changes.get(i).change());
  }
}
