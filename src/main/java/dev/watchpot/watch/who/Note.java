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
 * @param stamp the state of the path after the last notice
 * @param carried whether it may belong to the path's last event, and not to the next
 */
record Note(
    Optional<Author> author,
    Set<Act> acts,
    long firstRead,
    long lastRead,
    Stamp stamp,
    boolean carried) {
  static Note unseen(long time) {
    return new Note(Optional.empty(), Set.of(Act.UNSEEN), time, time, Stamp.UNKNOWN, false);
  }

  boolean didAny(Set<Act> wanted) {
    return !Collections.disjoint(acts, wanted);
  }

  /** Returns whether its process has changed the path for certain. */
  boolean isChange() {
    return didAny(Set.of(Act.NAME, Act.MOVE, Act.WRITE, Act.ATTRIBUTES));
  }

  /** Returns whether {@code not-by} and a reader would both treat the two authors the same. */
  boolean isLike(Note other) {
    return author.flatMap(Author::loginUid).equals(other.author.flatMap(Author::loginUid))
        && author.flatMap(Author::name).equals(other.author.flatMap(Author::name))
        && author.map(Routine::traits).equals(other.author.map(Routine::traits));
  }

  /** Returns whether this note may stand for the one just before it. */
  boolean continues(Note last) {
    // A late close may carry another writer's state. Merging it would move this write into that
    // writer's event.
    boolean mayMerge = isChange() || !last.isChange() || stamp.equals(last.stamp);
    return author.equals(last.author) && !last.carried && mayMerge;
  }

  Note with(Stamp other) {
    return new Note(author, acts, firstRead, lastRead, other, carried);
  }

  Note carriedOver() {
    return new Note(author, acts, firstRead, lastRead, stamp, true);
  }

  /** Returns this note, standing for an earlier one too. */
  Note after(Note earlier) {
    Set<Act> both = EnumSet.copyOf(acts);
    both.addAll(earlier.acts);
    // What may belong to the last event is no proof that its author has a part in the next one.
    long first = earlier.carried && !carried ? firstRead : earlier.firstRead;
    return new Note(author, both, first, lastRead, stamp, carried && earlier.carried);
  }
}
