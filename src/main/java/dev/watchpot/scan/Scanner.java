package dev.watchpot.scan;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Watch;
import dev.watchpot.linux.Mounts;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.text.Keys;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Takes one watch's snapshots. For one thread at a time. */
public final class Scanner implements AutoCloseable {
  private static final int MOST_REPEATS = 3;

  /** A snapshot, and the paths in it that still show what was known before. */
  public record Result(Folder tree, Map<String, Fault> faults) {}

  /** Marks our stamps, without keeping this scanner alive for as long as a snapshot lives. */
  final Object identity = new Object();

  final Watch watch;
  final Scope scope;
  final Source source;
  final Crew crew;
  final Timekeeper time;
  @Nullable Hints hints;
  private final LongConsumer progress;
  private Map<String, Fault> faults = Map.of();

  /**
   * While a long sweep runs, {@code progress} is told now and then how many entries it has read.
   */
  public Scanner(
      Watch watch, Scope scope, Source source, Crew crew, Timekeeper time, LongConsumer progress) {
    this.watch = watch;
    this.scope = scope;
    this.source = source;
    this.crew = crew;
    this.time = time;
    this.progress = progress;
  }

  /** Has the kernel tell of changes in all that is read from now on, by running {@code alarm}. */
  public void listen(Runnable alarm) {
    hints = Hints.open(watch.name(), scope, source, alarm).orElse(null);
  }

  /** Reads the whole tree. */
  public Result sweep(Folder old) throws InterruptedException {
    return scan(old, null);
  }

  /** Reads these folders and those that the kernel has told of; all, if it has lost count. */
  public Result look(Folder old, Set<String> folders) throws InterruptedException {
    Optional<Set<String>> hinted = hints == null ? Optional.of(new HashSet<>()) : hints.take();
    hinted.ifPresent(told -> told.addAll(folders));
    return scan(old, hinted.orElse(null));
  }

  private Result scan(Folder old, @Nullable Set<String> hinted) throws InterruptedException {
    Map<String, Fault> expected = faults;
    for (int repeats = 0; ; repeats++) {
      var pass =
          new Pass(
              this,
              requireNonNullElse(hinted, Set.of()),
              hinted == null ? Set.of() : faults.keySet());
      if (pass.stuck.contains(Keys.TOP)) {
        return result(old, Map.of(Keys.TOP, pass.hung));
      }
      var top =
          new Visit.Site(
              Keys.TOP,
              Keys.TOP,
              pass.mounts.holding(Keys.TOP).nature(),
              scope.place(Keys.TOP).isListed(),
              0);
      pass.shift.add(false, new Visit(pass, null, 0, top, old, hinted == null)::begin);
      // After a hang the next pass goes round the stuck path, and so gets further.
      if (!pass.shift.run(watch.stallAfter(), () -> progress.accept(pass.entriesRead.get()))) {
        continue;
      }
      if (repeats < MOST_REPEATS && isDoubtful(pass, expected)) {
        expected = pass.faults;
        continue;
      }
      Folder tree = requireNonNull(pass.result);
      time.sleep(pass.freshness.left(time.now()));
      if (hints != null) {
        hints.release(old, tree);
      }
      return result(tree, pass.faults);
    }
  }

  /** A share that went in mid-pass leaves deletions, or scattered faults that are really one. */
  private boolean isDoubtful(Pass pass, Map<String, Fault> expected) {
    Mounts now = source.mounts();
    return pass.mountsMet.stream()
            .anyMatch(point -> !Objects.equals(now.at(point), pass.mounts.at(point)))
        || pass.faults.entrySet().stream().anyMatch(fault -> !expected.containsKey(fault.getKey()));
  }

  private Result result(Folder tree, Map<String, Fault> found) {
    faults = found;
    Map<String, Fault> named = new TreeMap<>();
    found.forEach(
        (path, fault) -> {
          if (scope.baseOf(path).isPresent()) {
            named.put(path, fault);
          } else {
            // Trouble above the watched paths is told as theirs.
            scope.bases().stream()
                .filter(base -> Keys.within(base, path))
                .forEach(base -> named.put(base, fault));
          }
        });
    return new Result(tree, named);
  }

  /** Returns a reader for the contents of what this scanner finds. */
  public ContentReader reader(Copies copies) {
    return new ContentReader(this, copies, progress);
  }

  @Override
  public void close() {
    if (hints != null) {
      hints.close();
    }
  }
}
