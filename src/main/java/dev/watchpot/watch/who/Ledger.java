package dev.watchpot.watch.who;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Author;
import dev.watchpot.base.linux.Accounts;
import dev.watchpot.base.path.Pathnames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Who has changed which of one watch's paths since their last events. Paths have no links. */
public final class Ledger {
  private static final int MOST_PATHS = 200_000;

  /** A file that is written under a name of its own may get its real name this much later. */
  private static final long GRACE_NANOS = SECONDS.toNanos(2);

  /** Brings the ledger up to date, and returns whether that worked in time. */
  interface Updater {
    boolean catchUp(Duration patience) throws InterruptedException;
  }

  private final Updater updater;

  @GuardedBy("this")
  private final NavigableMap<String, Trail> trails = new TreeMap<>();

  private volatile Set<String> roots = Set.of();

  /** Whether changes may be waiting for their events that no notice has told of. */
  @GuardedBy("this")
  private boolean lost = true;

  @GuardedBy("this")
  private long lostAt = System.nanoTime();

  @GuardedBy("this")
  private long tidiedAt = lostAt;

  @GuardedBy("this")
  private long misses;

  /** Whether notices of events that were already reported may still arrive. */
  private volatile boolean behind;

  Ledger(Updater updater) {
    this.updater = updater;
  }

  /** Covers these paths from now on. Returns whether it has heard of every write so far. */
  public boolean catchUp(Set<String> wanted, Duration patience) throws InterruptedException {
    Set<String> known = roots;
    roots = wanted;
    boolean heard = updater.catchUp(patience);
    if (!wanted.stream().allMatch(root -> Pathnames.withinAny(root, known))) {
      lose();
    }
    return heard;
  }

  /**
   * Returns who made each change of a sweep, and starts anew for their paths.
   *
   * @param heardAll what {@link #catchUp} has returned after that sweep
   */
  public synchronized List<Credit> credit(List<Question> changes, long began, boolean heardAll) {
    // While the notices lag behind, those that have come may all belong to earlier events.
    boolean stillBehind = behind && !heardAll;
    behind = stillBehind || (!heardAll && !changes.isEmpty());
    List<Credit> credits = new ArrayList<>(changes.size());
    for (Question change : changes) {
      Credit credit =
          stillBehind
              ? Credit.NOBODY
              : trail(change.path()).credit(change, movers(change.path()), began);
      credits.add(heardAll && !lost ? credit : credit.inDoubt());
      misses += change.offline() || (heardAll && !lost && credit.complete()) ? 0 : 1;
    }
    for (Question change : changes) {
      put(change.path(), trail(change.path()).after(change, began));
      String from = change.from();
      if (from != null) {
        put(from, trail(from).only(note -> !note.stamp().equals(Stamp.GONE)));
      }
    }
    return credits;
  }

  /** Notes that a sweep has reported all that changed before it began, but for what it holds. */
  public synchronized void swept(long began, Set<String> held) {
    if (lost && began - lostAt > 0) {
      lost = false;
      Note unseen = Note.unseen(lostAt);
      held.forEach(path -> add(path, unseen));
    }
    if (began - tidiedAt > GRACE_NANOS / 2) {
      tidiedAt = began;
      trails
          .entrySet()
          .removeIf(
              one ->
                  began - one.getValue().heardAt() > GRACE_NANOS
                      && !Pathnames.withinAny(one.getKey(), held));
    }
  }

  /** Returns whether it is worth waiting for the notices, even if a sweep has found no change. */
  public boolean isBehind() {
    return behind;
  }

  Set<String> roots() {
    return roots;
  }

  /** Returns how many changes had authors that were not all seen, leaving out offline ones. */
  synchronized long misses() {
    return misses;
  }

  /** Notes that some writes up to now will never be told. */
  synchronized void lose() {
    lost = true;
    lostAt = System.nanoTime();
  }

  void add(Feed.Write write) {
    Optional<Author> author = Optional.ofNullable(write.author()).map(Ledger::named);
    var note =
        new Note(author, write.acts(), write.readAt(), write.readAt(), write.stamp(), behind);
    synchronized (this) {
      String from = write.from();
      if (from != null) {
        // Up to the character after the slash.
        for (String below : List.copyOf(trails.subMap(from + "/", from + "0").keySet())) {
          List<Note> notes = trail(below).notes();
          Note mover = note.with(notes.get(notes.size() - 1).stamp());
          move(below, write.path() + below.substring(from.length()), found(mover));
        }
        move(from, write.path(), note);
      } else {
        add(write.path(), note);
      }
      if (trails.size() > MOST_PATHS) {
        trails.clear();
        lose();
      }
    }
  }

  /** Whoever wrote a file under its old name has written what now has the new one. */
  @GuardedBy("this")
  private void move(String from, String to, Note mover) {
    Trail old = trail(from);
    old.notes().forEach(note -> add(to, found(note)));
    add(to, mover);
    put(from, old.map(note -> note.with(Stamp.GONE)));
    add(from, mover.with(Stamp.GONE));
  }

  /** An entry that seemed gone when its notice was read had only been renamed. */
  private static Note found(Note note) {
    return note.stamp().equals(Stamp.GONE) ? note.with(Stamp.UNKNOWN) : note;
  }

  @GuardedBy("this")
  private List<Note> movers(String path) {
    List<Note> movers = new ArrayList<>();
    String at = path;
    while (!at.equals(Pathnames.TOP)) {
      at = Pathnames.parent(at);
      trail(at).notes().stream()
          .filter(note -> note.acts().contains(Act.MOVE))
          .forEach(movers::add);
    }
    return movers;
  }

  @GuardedBy("this")
  private void add(String path, Note note) {
    if (Pathnames.withinAny(path, roots)) {
      put(path, trail(path).plus(note, System.nanoTime()));
    }
  }

  @GuardedBy("this")
  private Trail trail(String path) {
    return trails.getOrDefault(path, Trail.EMPTY);
  }

  @GuardedBy("this")
  private void put(String path, Trail trail) {
    if (trail.notes().isEmpty()) {
      trails.remove(path);
    } else {
      trails.put(path, trail);
    }
  }

  private static Author named(Author one) {
    return new Author(
        one.pid(),
        one.name(),
        one.program(),
        one.uid(),
        one.uid().flatMap(Accounts.USERS::name),
        one.loginUid(),
        one.loginUid().flatMap(Accounts.USERS::name),
        one.unit(),
        one.parents(),
        one.parentPrograms());
  }
}
