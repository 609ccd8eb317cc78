package dev.watchpot.watch.who;

import dev.watchpot.api.Author;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;

/**
 * What one process did to one path.
 *
 * @param firstRead when the first notice of that was read, on the monotonic clock
 * @param version the state of the path after the last notice
 * @param carriedOver whether it may belong to the path's last event, and not to the next
 */
record Action(
    Optional<Author> author,
    Set<ActionType> types,
    long firstRead,
    long lastRead,
    FileVersion version,
    boolean carriedOver) {
  static Action unseen(long time) {
    return new Action(
        Optional.empty(), Set.of(ActionType.UNSEEN), time, time, FileVersion.UNKNOWN, false);
  }

  boolean didAny(Set<ActionType> wanted) {
    return !Collections.disjoint(types, wanted);
  }

  /** Returns whether its process has changed the path for certain. */
  boolean isChange() {
    return didAny(
        Set.of(ActionType.NAME, ActionType.MOVE, ActionType.WRITE, ActionType.ATTRIBUTES));
  }

  /** Returns whether {@code not-by} and a reader would both treat the two authors the same. */
  boolean isLike(Action other) {
    return author.flatMap(Author::loginUid).equals(other.author.flatMap(Author::loginUid))
        && author.flatMap(Author::name).equals(other.author.flatMap(Author::name))
        && author.map(ExpectedAuthors::traits).equals(other.author.map(ExpectedAuthors::traits));
  }

  /** Returns whether this action can be merged with the one just before it. */
  boolean continues(Action last) {
    // A late close may carry another writer's state. Merging it would move this write into that
    // writer's event.
    boolean mayMerge = isChange() || !last.isChange() || version.equals(last.version);
    return author.equals(last.author) && !last.carriedOver && mayMerge;
  }

  Action with(FileVersion other) {
    return new Action(author, types, firstRead, lastRead, other, carriedOver);
  }

  Action carryOver() {
    return new Action(author, types, firstRead, lastRead, version, true);
  }

  /** Returns this action, merged with an earlier one. */
  Action after(Action earlier) {
    Set<ActionType> both = EnumSet.copyOf(types);
    both.addAll(earlier.types);
    // What may belong to the last event is no proof that its author has a part in the next one.
    long first = earlier.carriedOver && !carriedOver ? firstRead : earlier.firstRead;
    return new Action(author, both, first, lastRead, version, carriedOver && earlier.carriedOver);
  }
}
