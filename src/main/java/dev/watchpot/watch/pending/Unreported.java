package dev.watchpot.watch.pending;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Trees;

/**
 * What a watch has seen and not reported yet.
 *
 * @param seen the snapshot of its latest look
 * @param states one for each changed path. Nobody changes this map.
 */
public record Unreported(Folder seen, PathMap<PendingState> states) {
  private static final PathMap<PendingState> NO_STATES = new PathMap<>();

  public static Unreported none(Folder reported) {
    return new Unreported(reported, NO_STATES);
  }

  /** Returns whether it knows something that a first sweep could not find out again. */
  boolean isIrreplaceable() {
    return states
        .values()
        .anyMatch(state -> state.reason().keepsVersion() || !state.labels().isEmpty());
  }

  Unreported without(String path) {
    var rest = new PathMap<PendingState>();
    states
        .entries()
        .filter(one -> !Pathnames.within(one.getKey(), path))
        .forEach(one -> rest.put(one.getKey(), one.getValue()));
    return new Unreported(Trees.forget(seen, path), rest);
  }
}
