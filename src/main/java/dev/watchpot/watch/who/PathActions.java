package dev.watchpot.watch.who;

import dev.watchpot.api.Author;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * What was done to one path since its last event, the latest last.
 *
 * <p>For example, Alice writes, a sweep sees her version, and Bob writes before the event is made.
 * The event names Alice, since her action left the version that it shows. Bob's action stays for
 * the next event.
 *
 * @param heardAt when the latest action came
 */
record PathActions(List<Action> actions, long heardAt) {
  static final PathActions EMPTY = new PathActions(List.of(), 0);
  static final int MAX_ACTIONS = 8;

  PathActions plus(Action action, long now) {
    List<Action> all = new ArrayList<>(actions);
    int last = all.size() - 1;
    if (last >= 0 && action.continues(all.get(last))) {
      all.set(last, action.after(all.get(last)));
    } else {
      all.add(action);
    }
    while (all.size() > MAX_ACTIONS) {
      shorten(all);
    }
    return new PathActions(List.copyOf(all), now);
  }

  /**
   * Merges the oldest action into a later one by a similar author. So a single unusual author is
   * not pushed out by a busy one.
   */
  private static void shorten(List<Action> all) {
    for (int i = 0; i < all.size(); i++) {
      for (int later = i + 1; later < all.size(); later++) {
        if (all.get(i).isLike(all.get(later))
            && (all.get(later).isChange() || !all.get(i).isChange())) {
          all.set(later, all.get(later).after(all.get(i)));
          all.remove(i);
          return;
        }
      }
    }
    Action oldest = all.remove(0);
    all.set(0, Action.unseen(oldest.firstRead()).after(oldest).after(all.get(0)));
  }

  PathActions map(UnaryOperator<Action> change) {
    return new PathActions(actions.stream().map(change).toList(), heardAt);
  }

  PathActions only(Predicate<Action> wanted) {
    return new PathActions(actions.stream().filter(wanted).toList(), heardAt);
  }

  /**
   * Returns who made a change.
   *
   * @param movers who has renamed the folders above it
   * @param began when the sweep that found it began
   */
  Authorship authorship(ChangeToExplain change, List<Action> movers, long began) {
    List<Action> fresh = actions.stream().filter(action -> !isReported(action, change)).toList();
    int seen = lastAt(fresh, change.versionAfter());
    boolean suspect =
        fresh.stream().anyMatch(action -> !action.isChange() && isBySomeoneElse(action, fresh));
    Set<ActionType> causes = change.causes(suspect);
    List<Action> candidates = seen < 0 ? fresh : fresh.subList(0, seen + 1);
    List<Action> sure =
        new ArrayList<>(
            candidates.stream()
                .filter(
                    action ->
                        !action.carriedOver() && (seen >= 0 || action.firstRead() - began < 0))
                .toList());
    if (change.from() != null || (change.changesEntry() && !explains(candidates, causes))) {
      sure.addAll(movers);
    }
    if (!explains(sure, causes)) {
      sure.addAll(onlyCause(candidates, causes, seen >= 0));
    }
    FileVersion outdated = seen < 0 ? outdated(fresh, change, began) : FileVersion.UNKNOWN;
    if (!explains(sure, causes) || outdated.isOfOtherFileThan(change.versionAfter())) {
      return Authorship.NOBODY;
    }
    return named(
        sure,
        outdated.equals(FileVersion.UNKNOWN)
            && !change.hasUnseenPart()
            && Stream.concat(fresh.stream(), sure.stream())
                .noneMatch(n -> isBySomeoneElse(n, sure)));
  }

  /** Returns what is left for the path's next event, once this change is reported. */
  PathActions after(ChangeToExplain change, long began) {
    int seen = lastAt(actions, change.versionAfter());
    return seen < 0
        ? only(action -> action.lastRead() - began >= 0).map(Action::carryOver)
        : new PathActions(actions.subList(seen + 1, actions.size()), heardAt)
            .only(
                action ->
                    !action.version().equals(FileVersion.UNKNOWN)
                        || action.lastRead() - began >= 0);
  }

  /** Returns whether the path's last event already showed the result of an action. */
  private static boolean isReported(Action action, ChangeToExplain change) {
    // A new ACL leaves a folder's version as it was.
    return action.version().isSameAs(change.versionBefore())
        && (action.carriedOver()
            || change.before() == null
            || (!change.isOfFolder() && !change.versionBefore().equals(change.versionAfter())));
  }

  /** Returns the state after the last notice, if the path has left it with no further notice. */
  private static FileVersion outdated(List<Action> actions, ChangeToExplain change, long began) {
    if (actions.isEmpty() || change.versionAfter().equals(FileVersion.UNKNOWN)) {
      return FileVersion.UNKNOWN;
    }
    Action last = actions.get(actions.size() - 1);
    return last.lastRead() - began < 0 ? last.version() : FileVersion.UNKNOWN;
  }

  private static int lastAt(List<Action> actions, FileVersion version) {
    int at = actions.size() - 1;
    while (at >= 0 && !actions.get(at).version().isSameAs(version)) {
      at--;
    }
    return at;
  }

  private static boolean explains(List<Action> actions, Set<ActionType> causes) {
    return actions.stream().anyMatch(action -> action.didAny(causes));
  }

  /** Of actions that may each belong to another event, returns the one that this change needs. */
  private static List<Action> onlyCause(
      List<Action> unsure, Set<ActionType> causes, boolean noneIsLater) {
    List<Action> able = unsure.stream().filter(action -> action.didAny(causes)).toList();
    if (able.isEmpty()) {
      return able;
    }
    // In a shortened list, a later action can stand for the first one.
    Action first =
        Collections.min(able, (one, other) -> Long.signum(one.firstRead() - other.firstRead()));
    Action last = able.get(able.size() - 1);
    if (noneIsLater || last.carriedOver()) {
      return List.of(last);
    }
    return !first.carriedOver() || able.stream().allMatch(first::isLike)
        ? List.of(first)
        : List.of();
  }

  /** Returns whether an action may be by someone who is not among the authors of these changes. */
  private static boolean isBySomeoneElse(Action action, List<Action> others) {
    return action.author().isEmpty()
        || others.stream()
            .filter(Action::isChange)
            .noneMatch(
                other -> other.isLike(action) || (!action.isChange() && isSamePid(action, other)));
  }

  private static boolean isSamePid(Action one, Action other) {
    return one.author().map(Author::pid).equals(other.author().map(Author::pid));
  }

  private static Authorship named(List<Action> sure, boolean complete) {
    List<Action> changes = new ArrayList<>();
    sure.stream()
        .filter(action -> action.isChange() && action.author().isPresent())
        .sorted((one, other) -> Long.signum(one.lastRead() - other.lastRead()))
        .forEach(
            action -> {
              changes.removeIf(earlier -> earlier.author().equals(action.author()));
              changes.add(action);
            });
    List<Action> latest =
        changes.subList(Math.max(0, changes.size() - MAX_ACTIONS), changes.size());
    return new Authorship(
        latest.stream().flatMap(action -> action.author().stream()).toList(),
        complete && latest.size() == changes.size());
  }
}
