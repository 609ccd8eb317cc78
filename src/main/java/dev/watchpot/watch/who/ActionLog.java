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
import java.util.function.Supplier;

/** Who has changed which of one watch's paths since their last events. Paths have no links. */
public final class ActionLog {
  private static final int MAX_PATHS = 200_000;

  /** A file that is written under a name of its own may get its real name this much later. */
  private static final long GRACE_NANOS = SECONDS.toNanos(2);

  /** Tidying goes through all paths, so it is done less often when there are many. */
  private static final long TIDY_NANOS_PER_PATH = 100_000;

  /** Brings the log up to date, and returns whether that worked in time. */
  interface Updater {
    boolean catchUp(Duration timeout) throws InterruptedException;
  }

  private final Updater updater;

  @GuardedBy("this")
  private final NavigableMap<String, PathActions> byPath = new TreeMap<>();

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

  ActionLog(Updater updater) {
    this.updater = updater;
  }

  /** Covers these paths from now on. Returns whether it has heard of every write so far. */
  public boolean catchUp(Set<String> wanted, Duration timeout) throws InterruptedException {
    Set<String> known = roots;
    roots = wanted;
    boolean heard = updater.catchUp(timeout);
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
  public synchronized List<Authorship> authorship(
      List<ChangeToExplain> changes, long began, boolean heardAll) {
    // While the notices lag behind, those that have come may all belong to earlier events.
    boolean stillBehind = behind && !heardAll;
    behind = stillBehind || (!heardAll && !changes.isEmpty());
    List<Authorship> authorships = new ArrayList<>(changes.size());
    for (ChangeToExplain change : changes) {
      Authorship authorship =
          stillBehind
              ? Authorship.NOBODY
              : actionsOn(change.path()).authorship(change, movers(change.path()), began);
      authorships.add(heardAll && !lost ? authorship : authorship.incomplete());
      misses += change.offline() || (heardAll && !lost && authorship.complete()) ? 0 : 1;
    }
    for (ChangeToExplain change : changes) {
      put(change.path(), actionsOn(change.path()).after(change, began));
      String from = change.from();
      if (from != null) {
        put(from, actionsOn(from).only(action -> !action.version().equals(FileVersion.GONE)));
      }
    }
    return authorships;
  }

  /** Notes that a sweep has reported all that changed before it began, but for what it holds. */
  public synchronized void swept(long began, Supplier<Set<String>> heldPaths) {
    if (lost && began - lostAt > 0) {
      lost = false;
      Action unseen = Action.unseen(lostAt);
      heldPaths.get().forEach(path -> add(path, unseen));
    }
    if (began - tidiedAt > GRACE_NANOS / 2 + byPath.size() * TIDY_NANOS_PER_PATH) {
      tidiedAt = began;
      Set<String> held = heldPaths.get();
      byPath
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

  /** Notes that the notices of some writes up to now are lost. */
  synchronized void lose() {
    lost = true;
    lostAt = System.nanoTime();
  }

  void add(Feed.Write write) {
    Optional<Author> author = Optional.ofNullable(write.author()).map(ActionLog::named);
    var action =
        new Action(author, write.types(), write.readAt(), write.readAt(), write.version(), behind);
    synchronized (this) {
      String from = write.from();
      if (from != null) {
        // The character 0 follows the slash, so this range has all paths below the folder.
        for (String below : List.copyOf(byPath.subMap(from + "/", from + "0").keySet())) {
          List<Action> actions = actionsOn(below).actions();
          Action mover = action.with(actions.get(actions.size() - 1).version());
          move(below, write.path() + below.substring(from.length()), found(mover));
        }
        move(from, write.path(), action);
      } else {
        add(write.path(), action);
      }
      if (byPath.size() > MAX_PATHS) {
        byPath.clear();
        lose();
      }
    }
  }

  /** Whoever wrote a file under its old name has written what now has the new one. */
  @GuardedBy("this")
  private void move(String from, String to, Action mover) {
    PathActions old = actionsOn(from);
    old.actions().forEach(action -> add(to, found(action)));
    add(to, mover);
    put(from, old.map(action -> action.with(FileVersion.GONE)));
    add(from, mover.with(FileVersion.GONE));
  }

  /** An entry that seemed gone when its notice was read had only been renamed. */
  private static Action found(Action action) {
    return action.version().equals(FileVersion.GONE) ? action.with(FileVersion.UNKNOWN) : action;
  }

  @GuardedBy("this")
  private List<Action> movers(String path) {
    List<Action> movers = new ArrayList<>();
    String at = path;
    while (!at.equals(Pathnames.TOP)) {
      at = Pathnames.parent(at);
      actionsOn(at).actions().stream()
          .filter(action -> action.types().contains(ActionType.MOVE))
          .forEach(movers::add);
    }
    return movers;
  }

  @GuardedBy("this")
  private void add(String path, Action action) {
    if (Pathnames.withinAny(path, roots)) {
      put(path, actionsOn(path).plus(action, System.nanoTime()));
    }
  }

  @GuardedBy("this")
  private PathActions actionsOn(String path) {
    return byPath.getOrDefault(path, PathActions.EMPTY);
  }

  @GuardedBy("this")
  private void put(String path, PathActions actionsOn) {
    if (actionsOn.actions().isEmpty()) {
      byPath.remove(path);
    } else {
      byPath.put(path, actionsOn);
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
