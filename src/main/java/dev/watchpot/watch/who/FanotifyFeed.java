package dev.watchpot.watch.who;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toMap;

import dev.watchpot.api.Author;
import dev.watchpot.base.linux.Fanotify;
import dev.watchpot.base.linux.Linux;
import dev.watchpot.base.linux.Poller;
import dev.watchpot.base.linux.ProcessEvents;
import dev.watchpot.base.linux.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Joins fanotify's notices with what is known of their processes. A notice has no time, so it is
 * placed between two readings of the queue. That tells a write before an exec from one after it.
 */
final class FanotifyFeed implements Feed {
  private static final int IDLE_MILLIS = 250;
  private static final int MAX_READS = 64;
  private static final int MAX_PENDING = 50_000;

  /**
   * An action is passed on only after this long. By then, the exit record with a short-lived
   * writer's name has come.
   */
  private static final long DELAY_NANOS = MILLISECONDS.toNanos(20);

  /**
   * Without the kernel's process events, a pid that is read later than this may belong to another
   * process by then.
   */
  private static final long STALE_NANOS = SECONDS.toNanos(1);

  /** After this many notices in a row from one process, the next are read in batches. */
  private static final int BUSY = 8;

  /** What was done to a name. Its paths are empty while its folder cannot be found. */
  private record Pending(
      Fanotify.Name name,
      List<String> oldPaths,
      Set<ActionType> types,
      Map<String, VersionReader.Reading> paths,
      Writer writer) {}

  /** A process, and the times between which it acted. */
  private record Writer(
      Optional<Processes.TrackedProcess> process, long from, long to, boolean beyondShell) {}

  private final Fanotify fanotify = new Fanotify();
  private final FolderHandles folders = new FolderHandles(fanotify);
  private final Processes processes;
  private final Aliases aliases = new Aliases();
  private final Deque<Pending> pending = new ArrayDeque<>();

  private final VersionReader versions =
      new VersionReader(
          path -> folders.isWatched(path) ? FileVersion.read(path) : FileVersion.UNKNOWN);

  private final CatchUpRequests requests = new CatchUpRequests();
  private final Poller poller;
  private final Sink sink;
  private @Nullable ProcessEvents events;
  private volatile Set<String> roots = Set.of();
  private volatile @Nullable WhoProblem problem;
  private volatile boolean closed;
  private long emptyAt = System.nanoTime();
  private long coveredAt = emptyAt;
  private Fanotify.@Nullable Notice previous;
  private int inARow;

  FanotifyFeed(Sink sink) throws IOException {
    this.sink = sink;
    poller = new Poller();
    try {
      events = new ProcessEvents();
    } catch (IOException e) {
      // That is refused in a container. Then /proc is all that there is.
    }
    processes = new Processes(ProcFiles.REAL, System::nanoTime, events != null);
    Threads.start("watchpot-who", this::run);
  }

  /** Returns whether this process has CAP_SYS_ADMIN, without which a notice names no process. */
  static boolean isAllowed() {
    try {
      return Linux.obstacle().isEmpty()
          && Files.readAllLines(Path.of("/proc/self/status"), ISO_8859_1).stream()
              .anyMatch(
                  line ->
                      line.startsWith("CapEff:")
                          && (Long.parseUnsignedLong(line.substring(7).strip(), 16) & 1 << 21)
                              != 0);
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public void cover(Set<String> wanted) {
    roots = wanted;
  }

  @Override
  public boolean catchUp(Duration timeout) throws InterruptedException {
    boolean late = requests.isLate();
    long request = requests.take();
    poller.wake();
    return !late && !timeout.isZero() && requests.await(request, timeout);
  }

  @Override
  public boolean isUpToDate() {
    return isOpen() && !requests.isLate();
  }

  @Override
  public boolean isOpen() {
    return !closed;
  }

  @Override
  public Optional<WhoProblem> problem() {
    return Optional.ofNullable(problem);
  }

  @Override
  public void close() {
    closed = true;
    poller.wake();
  }

  private void run() {
    try (fanotify;
        poller;
        ProcessEvents news = events) {
      Processes.warmUp();
      int newsDescriptor = news == null ? -1 : news.descriptor();
      var priority = new Priority(Threads::setRealTime, System.nanoTime());
      while (!closed) {
        long began = System.nanoTime();
        long request = requests.latest();
        boolean asked = !requests.isServed(request);
        if (asked || emptyAt - coveredAt > MILLISECONDS.toNanos(IDLE_MILLIS)) {
          if (folders.cover(roots)) {
            sink.lose();
          }
          problem = folders.problem();
          coveredAt = emptyAt;
        }
        boolean any = read(asked);
        tell(asked ? Long.MAX_VALUE : emptyAt - DELAY_NANOS);
        if (asked) {
          requests.serve(request);
        }
        priority.worked(began, System.nanoTime());
        // To be woken for every write would slow a busy writer down.
        boolean busy = any && inARow > BUSY;
        poller.await(
            busy ? 2 : pending.isEmpty() ? IDLE_MILLIS : 20,
            newsDescriptor,
            busy ? -1 : fanotify.descriptor());
      }
    } catch (IOException e) {
      // It was ending anyway.
    }
  }

  /** Reads both queues until they are empty. Returns whether there was any notice. */
  private boolean read(boolean asked) {
    boolean any = false;
    boolean more = true;
    for (int reads = 0; more && reads < MAX_READS; reads++) {
      List<Fanotify.Notice> notices = new ArrayList<>();
      long from = emptyAt;
      long began = System.nanoTime();
      boolean emptied = !fanotify.read(notices);
      long to = System.nanoTime();
      emptyAt = emptied ? began : emptyAt;
      more = readProcesses(notices) || !emptied;
      for (Fanotify.Notice notice : notices) {
        note(notice, from, to);
      }
      versions.endBatch(emptied);
      // Only the next reading confirms the versions. After a busy writer, it comes soon anyway.
      more |= !notices.isEmpty() && (asked || inARow <= BUSY);
      any |= !notices.isEmpty();
    }
    processes.tidy(emptyAt);
    return any;
  }

  private boolean readProcesses(List<Fanotify.Notice> notices) {
    try {
      if (events == null) {
        // Without process events, nobody hears when a pid is reused. So what was read of one is not
        // kept.
        processes.clear();
      }
      return events != null && events.read(processes);
    } catch (IOException e) {
      processes.clear();
      notices.clear();
      lose();
      return true;
    }
  }

  private void lose() {
    pending.clear();
    aliases.clear();
    folders.forget();
    sink.lose();
  }

  private void note(Fanotify.Notice notice, long from, long to) {
    Fanotify.Name name = notice.name();
    if (name == null || pending.size() > MAX_PENDING) {
      lose();
      return;
    }
    Fanotify.Notice before = previous != null && previous.pid() == notice.pid() ? previous : null;
    previous = notice;
    inARow = before == null ? 0 : inARow + 1;
    folders.note(notice);
    var unknown = new Writer(Optional.empty(), from, to, false);
    Optional<Fanotify.Name> alias = aliases.note(notice, name);
    alias.ifPresent(other -> add(other, null, Set.of(ActionType.UNSEEN), () -> unknown));
    // Before Linux 5.17 a rename is two notices. If they are apart, earlier writers are lost.
    Fanotify.Name oldName =
        notice.has(Fanotify.MOVED_TO) && before != null && before.has(Fanotify.MOVED_FROM)
            ? before.name()
            : notice.from();
    boolean replaced = aliases.isReplaced(notice, name);
    if (alias.isPresent() || replaced || (notice.has(Fanotify.MOVED_TO) && oldName == null)) {
      add(name, null, Set.of(ActionType.UNSEEN), () -> unknown);
    }
    if (!replaced) {
      add(name, oldName, ActionType.of(notice), () -> writer(notice, from, to));
    }
  }

  private Writer writer(Fanotify.Notice notice, long from, long to) {
    boolean traceable = notice.pid() > 0 && (events != null || to - from < STALE_NANOS);
    // The kernel merges a shell's write with what the program that it then runs does to that file.
    boolean beyondShell =
        notice.isMove()
            || notice.isOfFolder()
            || (notice.has(Fanotify.ATTRIB | Fanotify.DELETE) && !notice.has(Fanotify.MODIFY));
    return new Writer(
        traceable ? processes.writer(notice.pid(), from, to) : Optional.empty(),
        from,
        to,
        beyondShell);
  }

  private void add(
      Fanotify.Name name,
      Fanotify.@Nullable Name oldName,
      Set<ActionType> types,
      Supplier<Writer> writer) {
    List<String> paths = folders.paths(name);
    if (paths.isEmpty() || oldName != null || paths.stream().anyMatch(folders::isWatched)) {
      pending.add(
          new Pending(
              name,
              oldName == null ? List.of() : folders.paths(oldName),
              types,
              withVersions(paths),
              writer.get()));
    }
  }

  private Map<String, VersionReader.Reading> withVersions(List<String> paths) {
    return paths.stream().distinct().collect(toMap(path -> path, versions::of));
  }

  private void tell(long before) {
    Writer last = null;
    Author author = null;
    while (!pending.isEmpty() && pending.element().writer().to() < before) {
      Pending one = pending.remove();
      Writer writer = one.writer();
      if (!writer.equals(last)) {
        last = writer;
        author =
            writer
                .process()
                .map(
                    process ->
                        processes.describe(
                            process, writer.from(), writer.to(), writer.beyondShell()))
                .orElse(null);
      }
      tell(one, author);
    }
    // A folder that was found late has had its paths read just now.
    versions.endBatch(false);
  }

  private void tell(Pending one, @Nullable Author author) {
    Map<String, VersionReader.Reading> paths =
        one.paths().isEmpty() ? withVersions(folders.paths(one.name())) : one.paths();
    paths.forEach(
        (path, reading) -> {
          String from = folders.nearest(one.oldPaths(), path).orElse(null);
          if (folders.isWatched(path) || (from != null && folders.isWatched(from))) {
            sink.accept(
                new Write(path, from, one.types(), author, one.writer().to(), reading.version()));
          }
        });
  }
}
