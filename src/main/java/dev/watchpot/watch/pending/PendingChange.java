package dev.watchpot.watch.pending;

import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.who.Authorship;
import org.jspecify.annotations.Nullable;

/**
 * A change on its way to becoming an event, with all that is known of it.
 *
 * @param verdict null unless the watch checks packages
 * @param diff null unless there is a diff, or a reason for its lack
 */
public record PendingChange(
    Change change,
    PendingState state,
    @Nullable PackageVerdict verdict,
    @Nullable Diff diff,
    Authorship authorship) {

  /** The text of a diff, or why there is none. */
  public record Diff(@Nullable String text, @Nullable String reason) {}

  public String path() {
    return change.path();
  }

  public boolean isOffline() {
    return state.origin() == PendingState.Origin.OFFLINE;
  }

  public PendingChange with(PackageVerdict other) {
    return new PendingChange(change, state, other, diff, authorship);
  }

  public PendingChange with(Diff other) {
    return new PendingChange(change, state, verdict, other, authorship);
  }

  public PendingChange with(Authorship other) {
    return new PendingChange(change, state, verdict, diff, other);
  }
}
