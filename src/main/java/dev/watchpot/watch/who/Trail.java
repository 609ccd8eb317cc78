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
 * @param heardAt when the latest note came
 */
record Trail(List<Note> notes, long heardAt) {
  static final Trail EMPTY = new Trail(List.of(), 0);
  static final int MOST_NOTES = 8;

  Trail plus(Note note, long now) {
    List<Note> all = new ArrayList<>(notes);
    int last = all.size() - 1;
    if (last >= 0 && note.continues(all.get(last))) {
      all.set(last, note.after(all.get(last)));
    } else {
      all.add(note);
    }
    while (all.size() > MOST_NOTES) {
      shorten(all);
    }
    return new Trail(List.copyOf(all), now);
  }

  /** The oldest note goes that has a later one like it, so that an odd one out stays. */
  private static void shorten(List<Note> all) {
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
    Note oldest = all.remove(0);
    all.set(0, Note.unseen(oldest.firstRead()).after(oldest).after(all.get(0)));
  }

  Trail map(UnaryOperator<Note> change) {
    return new Trail(notes.stream().map(change).toList(), heardAt);
  }

  Trail only(Predicate<Note> wanted) {
    return new Trail(notes.stream().filter(wanted).toList(), heardAt);
  }

  /**
   * Returns who made a change.
   *
   * @param movers who has renamed the folders above it
   * @param began when the sweep that found it began
   */
  Credit credit(Question question, List<Note> movers, long began) {
    List<Note> fresh = notes.stream().filter(note -> !isReported(note, question)).toList();
    int seen = lastAt(fresh, question.stampAfter());
    boolean suspect = fresh.stream().anyMatch(note -> !note.isChange() && isStranger(note, fresh));
    Set<Act> causes = question.causes(suspect);
    List<Note> candidates = seen < 0 ? fresh : fresh.subList(0, seen + 1);
    List<Note> sure =
        new ArrayList<>(
            candidates.stream()
                .filter(note -> !note.carried() && (seen >= 0 || note.firstRead() - began < 0))
                .toList());
    if (question.from() != null || (question.isOfName() && !explains(candidates, causes))) {
      sure.addAll(movers);
    }
    if (!explains(sure, causes)) {
      sure.addAll(onlyCause(candidates, causes, seen >= 0));
    }
    Stamp outdated = seen < 0 ? outdated(fresh, question, began) : Stamp.UNKNOWN;
    if (!explains(sure, causes) || outdated.isOfOtherFileThan(question.stampAfter())) {
      return Credit.NOBODY;
    }
    return named(
        sure,
        outdated.equals(Stamp.UNKNOWN)
            && !question.hasUnseenPart()
            && Stream.concat(fresh.stream(), sure.stream()).noneMatch(n -> isStranger(n, sure)));
  }

  /** Returns what is left for the path's next event, once this change is reported. */
  Trail after(Question question, long began) {
    int seen = lastAt(notes, question.stampAfter());
    return seen < 0
        ? only(note -> note.lastRead() - began >= 0).map(Note::carriedOver)
        : new Trail(notes.subList(seen + 1, notes.size()), heardAt)
            .only(note -> !note.stamp().equals(Stamp.UNKNOWN) || note.lastRead() - began >= 0);
  }

  /** Returns whether the path's last event already showed what a note tells of. */
  private static boolean isReported(Note note, Question question) {
    // A new ACL leaves a folder's stamp as it was.
    return note.stamp().isSameAs(question.stampBefore())
        && (note.carried()
            || question.before() == null
            || (!question.isOfFolder() && !question.stampBefore().equals(question.stampAfter())));
  }

  /** Returns the state after the last notice, if the path has left it with no further notice. */
  private static Stamp outdated(List<Note> notes, Question question, long began) {
    if (notes.isEmpty() || question.stampAfter().equals(Stamp.UNKNOWN)) {
      return Stamp.UNKNOWN;
    }
    Note last = notes.get(notes.size() - 1);
    return last.lastRead() - began < 0 ? last.stamp() : Stamp.UNKNOWN;
  }

  private static int lastAt(List<Note> notes, Stamp stamp) {
    int at = notes.size() - 1;
    while (at >= 0 && !notes.get(at).stamp().isSameAs(stamp)) {
      at--;
    }
    return at;
  }

  private static boolean explains(List<Note> notes, Set<Act> causes) {
    return notes.stream().anyMatch(note -> note.didAny(causes));
  }

  /** Of notes that may each belong to another event, returns the one that this change needs. */
  private static List<Note> onlyCause(List<Note> unsure, Set<Act> causes, boolean noneIsLater) {
    List<Note> able = unsure.stream().filter(note -> note.didAny(causes)).toList();
    if (able.isEmpty()) {
      return able;
    }
    // In a shortened trail, a later note can stand for the first one.
    Note first =
        Collections.min(able, (one, other) -> Long.signum(one.firstRead() - other.firstRead()));
    Note last = able.get(able.size() - 1);
    if (noneIsLater || last.carried()) {
      return List.of(last);
    }
    return !first.carried() || able.stream().allMatch(first::isLike) ? List.of(first) : List.of();
  }

  /** Returns whether a note may be of someone who is not among the authors of these changes. */
  private static boolean isStranger(Note note, List<Note> others) {
    return note.author().isEmpty()
        || others.stream()
            .filter(Note::isChange)
            .noneMatch(other -> other.isLike(note) || (!note.isChange() && isSamePid(note, other)));
  }

  private static boolean isSamePid(Note one, Note other) {
    return one.author().map(Author::pid).equals(other.author().map(Author::pid));
  }

  private static Credit named(List<Note> sure, boolean complete) {
    List<Note> changes = new ArrayList<>();
    sure.stream()
        .filter(note -> note.isChange() && note.author().isPresent())
        .sorted((one, other) -> Long.signum(one.lastRead() - other.lastRead()))
        .forEach(
            note -> {
              changes.removeIf(earlier -> earlier.author().equals(note.author()));
              changes.add(note);
            });
    List<Note> latest = changes.subList(Math.max(0, changes.size() - MOST_NOTES), changes.size());
    return new Credit(
        latest.stream().flatMap(note -> note.author().stream()).toList(),
        complete && latest.size() == changes.size());
  }
}
