package dev.watchpot.watch.planned;

import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.fs.RecentStamps;
import dev.watchpot.watch.pending.PendingState.Label;
import dev.watchpot.watch.planned.Windows.Open;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Tells which of one watch's changes were planned. A look finds all that has changed since the look
 * before it. So a change surely lies inside a window only if that was already open when the last
 * whole look began. For the monitor's thread.
 */
public final class Labels {

  private final Windows windows;

  /** The windows that were open when the last whole look began. */
  private List<Open> inForce;

  private List<Open> openAtLook = List.of();

  /**
   * {@code saved} is what {@link #idsInForce} returned for the checkpoint that the watch starts
   * from.
   */
  public Labels(Windows windows, Set<Long> saved) {
    this.windows = windows;
    inForce = windows.current().stream().filter(open -> saved.contains(open.window.id())).toList();
  }

  public void beginLook() {
    // The look that begins now is the last one of a window that is closing.
    openAtLook = windows.current().stream().filter(open -> open.askedToEnd().isEmpty()).toList();
  }

  /**
   * Returns what gives the changes of this look their labels, unless no window is in force.
   *
   * @param unseen the paths that the look before it could not see, so that their changes may be old
   */
  public Optional<Function<Change, List<Label>>> endLook(
      Folder tree, Set<String> unseen, boolean whole) {
    // This closes the windows that have run out during the look.
    windows.current();
    List<Open> candidates = inForce;
    inForce = whole ? openAtLook : inForce;
    if (candidates.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        change ->
            candidates.stream()
                .filter(
                    open ->
                        change.paths().stream()
                            .allMatch(
                                path ->
                                    open.window.covers(path) && !Pathnames.withinAny(path, unseen)))
                .filter(open -> isInTime(open, change, tree))
                .map(open -> new Label(open.window.id(), open.window.label()))
                .toList());
  }

  /** Returns the windows that are in force, and still open. */
  public Set<Long> idsInForce() {
    return inForce.stream()
        .filter(open -> open.end().isEmpty())
        .map(open -> open.window.id())
        .collect(toSet());
  }

  private static boolean isInTime(Open open, Change change, Folder tree) {
    Instant asked = open.askedToEnd().orElse(null);
    if (asked == null) {
      return open.end().map(end -> isProvenBefore(end, change, tree)).orElse(true);
    }
    if (open.end().isPresent()) {
      // The window closed before the watch had swept for its end, so this look may be much later
      // than the request.
      return isProvenBefore(asked, change, tree);
    }
    // This is the window's last sweep. It sees all that was done in the window, and perhaps a
    // little more.
    Entry after = change.after();
    return after == null || after.stat().ctime().isBefore(asked);
  }

  /**
   * If a window has closed since the last look, only the ctimes can show that a change came before
   * its end.
   */
  private static boolean isProvenBefore(Instant end, Change change, Folder tree) {
    Predicate<Entry> isOlder =
        entry -> entry.stat().ctime().plusMillis(RecentStamps.LAG_MILLIS).isBefore(end);
    Entry after = change.after();
    if (after != null && !isOlder.test(after)) {
      return false;
    } else if ((change.type() == Event.Type.MODIFIED && !change.changed().contains("inode"))
        || change.type() == Event.Type.ATTRIBUTES) {
      return true;
    }
    // A name that comes or goes moves the ctime of its folder, or of one above if that has moved.
    return change.paths().stream()
        .allMatch(
            path -> {
              List<Entry> above =
                  Stream.iterate(
                          Pathnames.parent(path),
                          at -> !at.equals(Pathnames.TOP),
                          Pathnames::parent)
                      .flatMap(at -> tree.find(at).stream())
                      .takeWhile(folder -> folder.meta().has(Scope.REPORTED))
                      .toList();
              return !above.isEmpty() && above.stream().allMatch(isOlder);
            });
  }
}
