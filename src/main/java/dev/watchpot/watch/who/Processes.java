package dev.watchpot.watch.who;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.watchpot.api.Author;
import dev.watchpot.base.linux.ProcessEvents;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What is known of the machine's processes, until a moment after their end. Most writers are gone
 * before /proc can be read. So it follows the kernel's process events: a process has what its
 * parent had, unless an event says that it has changed. For one thread at a time.
 */
final class Processes implements ProcessEvents.Listener {
  private static final int MAX_KNOWN = 100_000;
  private static final int MAX_PARENTS = 8;
  private static final int MAX_GENERATIONS = 64;
  private static final int MAX_PROGRAMS = 4_096;
  private static final long NEVER = Long.MIN_VALUE / 2;
  private static final long ALWAYS = Long.MAX_VALUE;
  private static final long FRESH_NANOS = MILLISECONDS.toNanos(20);
  private static final long KEPT_NANOS = SECONDS.toNanos(2);

  /** These can open and write a file by themselves, but need a program for all else. */
  private static final Set<String> SHELLS = Set.of("sh", "ash", "dash", "bash");

  /**
   * One process, from its fork to its exit. A later process with the same pid gets another object.
   */
  static final class TrackedProcess {
    private final int pid;
    private final Timeline<String> names = new Timeline<>();
    private final Timeline<String> programs = new Timeline<>();
    private final Timeline<Long> uids = new Timeline<>();
    private @Nullable TrackedProcess parent;
    private int generation;
    private long forkedAt = NEVER;
    private long exitedAt = NEVER;

    /** When the last process that had this pid ended. */
    private long pidFreedAt = NEVER;

    private ProcFiles.@Nullable Facts facts;
    private long readAt = NEVER;

    private boolean threaded;
    private boolean threadsRead;

    /**
     * Between these times, its threads ran as different users. A notice names no thread, so the
     * user is unknown then.
     */
    private long mixedFrom = ALWAYS;

    private long mixedUntil = NEVER;

    private TrackedProcess(int pid) {
      this.pid = pid;
    }

    private void mix(long time) {
      mixedFrom = Math.min(mixedFrom, time);
      mixedUntil = ALWAYS;
    }

    private boolean isMixed(long from, long to) {
      return mixedFrom <= to && from <= mixedUntil;
    }
  }

  private final ProcFiles files;
  private final LongSupplier clock;
  private final boolean hasProcessEvents;
  private final Map<Integer, TrackedProcess> byPid = new HashMap<>();
  private final Deque<TrackedProcess> ended = new ArrayDeque<>();

  /** By a program's file and the name that goes with it. */
  private final Map<String, Optional<String>> programs = new HashMap<>();

  /** Without the kernel's process events, as in a container, /proc is all that there is. */
  Processes(ProcFiles files, LongSupplier clock, boolean hasProcessEvents) {
    this.hasProcessEvents = hasProcessEvents;
    this.files = files;
    this.clock = clock;
  }

  /**
   * Runs the code once on made-up events. Code is slow the first time, and a reader that is a
   * millisecond late cannot tell whether a write came before or after a change of user.
   */
  static void warmUp() {
    var scratch = new Processes(ProcFiles.REAL, System::nanoTime, true);
    int pid = (int) ProcessHandle.current().pid();
    long began = System.nanoTime();
    scratch.forked(1, pid, began);
    scratch.executed(pid, began);
    scratch.changedUser(pid, 0, began);
    scratch
        .writer(pid, began, began)
        .ifPresent(process -> scratch.describe(process, began, began, true));
    scratch.exited(pid, began);
    scratch.recorded(pid, "sh", new ProcessEvents.ProgramFile(0, 0));
    scratch.recorded(pid, "true", new ProcessEvents.ProgramFile(0, 0));
  }

  @Override
  public void forked(int parent, int child, long time) {
    if (byPid.size() > MAX_KNOWN) {
      clear();
    }
    var process = new TrackedProcess(child);
    TrackedProcess maker = process(parent);
    process.forkedAt = time;
    process.threadsRead = true;
    adopt(process, maker);
    if (maker.isMixed(time, time)) {
      process.uids.change(time, null);
    }
    TrackedProcess earlier = byPid.put(child, process);
    process.pidFreedAt =
        earlier == null ? NEVER : earlier.exitedAt == NEVER ? time : earlier.exitedAt;
    // A process that has lived a while may have been given a login or a unit, and the kernel sends
    // no event for that.
    if (maker.readAt == NEVER && time - maker.forkedAt > FRESH_NANOS) {
      read(maker);
    }
  }

  @Override
  public void executed(int pid, long time) {
    TrackedProcess process = process(pid);
    process.names.change(time, null);
    process.programs.change(time, null);
    process.programs.learn(files.program(pid), clock.getAsLong());
    process.readAt = NEVER;
    process.threaded = false;
    if (process.mixedUntil == ALWAYS) {
      process.mixedUntil = time;
      process.uids.change(time, null);
    }
  }

  @Override
  public void changedUser(int pid, long uid, long time) {
    TrackedProcess process = process(pid);
    process.uids.change(time, uid);
    if (process.threaded || !process.threadsRead) {
      process.mix(time);
    }
  }

  @Override
  public void startedThread(int pid) {
    process(pid).threaded = true;
  }

  @Override
  public void threadChangedUser(int pid, long time) {
    process(pid).mix(time);
  }

  @Override
  public void exited(int pid, long time) {
    TrackedProcess process = byPid.get(pid);
    if (process != null) {
      process.exitedAt = time;
      ended.add(process);
    }
  }

  @Override
  public void recorded(int pid, String name, ProcessEvents.@Nullable ProgramFile program) {
    TrackedProcess process = byPid.get(pid);
    long now = clock.getAsLong();
    if (process == null || now - process.pidFreedAt < KEPT_NANOS) {
      return;
    }
    process.names.learn(name, now);
    if (program != null) {
      if (programs.size() > MAX_PROGRAMS) {
        programs.clear();
      }
      process
          .programs
          .value(process.programs.stepAt(now))
          .ifPresent(path -> programs.put(program + name, Optional.of(path)));
      process.programs.learn(
          programs
              .computeIfAbsent(
                  program + name, key -> Optional.ofNullable(Programs.find(name, program)))
              .orElse(null),
          now);
    }
  }

  /** Forgets all processes. That is needed after events were lost. */
  void clear() {
    byPid.clear();
    ended.clear();
  }

  /** Forgets the processes that ended long before {@code now}. */
  void tidy(long now) {
    while (!ended.isEmpty() && now - ended.element().exitedAt > KEPT_NANOS) {
      TrackedProcess process = ended.remove();
      byPid.remove(process.pid, process);
    }
  }

  /** Returns the process that had a pid between two times, if it can be only one, and reads it. */
  Optional<TrackedProcess> writer(int pid, long from, long to) {
    TrackedProcess process = process(pid);
    if (process.forkedAt > to
        || process.pidFreedAt > from
        || (process.exitedAt != NEVER && process.exitedAt < from - KEPT_NANOS)) {
      return Optional.empty();
    }
    TrackedProcess at = process;
    for (int i = 0; at != null && i <= MAX_PARENTS; i++) {
      read(at);
      at = at.parent;
    }
    return Optional.of(process);
  }

  /**
   * Describes a process as it was when it wrote, at some moment between two times.
   *
   * @param beyondShell whether it did something that a shell cannot do by itself
   */
  Author describe(TrackedProcess process, long from, long to, boolean beyondShell) {
    int last = process.names.stepAt(to);
    boolean oneProgram =
        process.names.stepAt(from) == last
            || (beyondShell
                && last == 1
                && fact(process, one -> one.names, from).filter(SHELLS::contains).isPresent());
    List<String> parents = new ArrayList<>();
    List<String> parentPrograms = new ArrayList<>();
    TrackedProcess child = process;
    for (int i = 0; child.parent != null && i < MAX_PARENTS; i++) {
      long time = child.forkedAt == NEVER ? to : child.forkedAt;
      child = child.parent;
      fact(child, one -> one.programs, time).ifPresent(parentPrograms::add);
      if (parents.size() == i) {
        fact(child, one -> one.names, time).ifPresent(parents::add);
      }
    }
    Optional<ProcFiles.Facts> facts = nearestFacts(process);
    return new Author(
        process.pid,
        fact(process, one -> one.names, to).filter(name -> oneProgram),
        fact(process, one -> one.programs, to).filter(program -> oneProgram),
        uid(process, from, to),
        Optional.empty(),
        facts.map(ProcFiles.Facts::loginUid),
        Optional.empty(),
        // systemd moves its children into their units.
        facts
            .map(ProcFiles.Facts::unit)
            .filter(unit -> process.facts != null || !unit.equals("init.scope")),
        parents,
        parentPrograms.stream().distinct().toList());
  }

  /** Returns the user, if it was the same all the time and in all threads. */
  private Optional<Long> uid(TrackedProcess process, long from, long to) {
    Optional<Long> uid = fact(process, one -> one.uids, from);
    boolean mayHaveSwitched =
        !hasProcessEvents && process.facts != null && process.facts.switches();
    return uid.filter(
        known ->
            !mayHaveSwitched
                && !process.isMixed(from, to)
                && process.uids.staysAt(known, from, to));
  }

  private static <T> Optional<T> fact(
      TrackedProcess process, Function<TrackedProcess, Timeline<T>> which, long time) {
    Timeline<T> line = which.apply(process);
    int step = line.stepAt(time);
    TrackedProcess parent = process.parent;
    return line.value(step)
        .or(
            () ->
                parent != null && process.forkedAt != NEVER && line.isInherited(step)
                    ? fact(parent, which, process.forkedAt)
                    : Optional.empty());
  }

  private static Optional<ProcFiles.Facts> nearestFacts(TrackedProcess process) {
    TrackedProcess at = process;
    while (at.facts == null && at.parent != null && at.forkedAt != NEVER) {
      at = at.parent;
    }
    return Optional.ofNullable(at.facts);
  }

  private void read(TrackedProcess process) {
    if (process.exitedAt != NEVER || clock.getAsLong() - process.readAt < FRESH_NANOS) {
      return;
    }
    ProcFiles.Facts facts = files.facts(process.pid).orElse(null);
    String program = facts == null ? null : files.program(process.pid);
    process.readAt = clock.getAsLong();
    if (facts != null) {
      process.facts = facts;
      readThreads(process, facts);
      // On a busy machine, /proc can show a new program long before its event comes.
      if (fact(process, one -> one.programs, ALWAYS).stream()
          .allMatch(known -> known.equals(program))) {
        process.names.learn(facts.name(), process.readAt);
        process.programs.learn(program, process.readAt);
      }
      process.uids.learn(facts.uid(), process.readAt);
      if (process.parent == null && process.forkedAt == NEVER && facts.parent() > 0) {
        adopt(process, process(facts.parent()));
      }
    }
  }

  private void readThreads(TrackedProcess process, ProcFiles.Facts facts) {
    process.threaded |= facts.threads() > 1;
    if (!process.threadsRead || process.mixedUntil == ALWAYS) {
      if (facts.threads() > 1 && !files.threadsAgree(process.pid)) {
        process.mix(NEVER);
      } else if (process.mixedUntil == ALWAYS) {
        process.mixedUntil = process.readAt;
      }
    }
    process.threadsRead = true;
  }

  /** A chain of processes that each start the next would otherwise never be let go of. */
  private static void adopt(TrackedProcess process, TrackedProcess parent) {
    process.parent = parent.generation < MAX_GENERATIONS ? parent : null;
    process.generation = process.parent == null ? 0 : parent.generation + 1;
  }

  private TrackedProcess process(int pid) {
    return byPid.computeIfAbsent(pid, TrackedProcess::new);
  }
}
