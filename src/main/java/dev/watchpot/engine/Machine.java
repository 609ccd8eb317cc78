package dev.watchpot.engine;

import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.hints.InotifyHints;
import dev.watchpot.watch.interval.Budgets;
import dev.watchpot.watch.packages.PackageChecker;
import dev.watchpot.watch.packages.Packages;
import dev.watchpot.watch.workers.WorkerPool;
import java.nio.file.FileSystem;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * What an engine runs on. A simulation gives it a clock, a disk and a package manager of its own.
 *
 * @param threads makes a scheduler that runs beside the watches
 * @param cpuClock gives the CPU time of the thread that calls it
 */
record Machine(
    Timekeeper time,
    Supplier<Scheduler> threads,
    Supplier<WorkerPool> workers,
    Function<FileSystem, Source> sources,
    Hints.Opener hints,
    Checkers checkers,
    LongSupplier cpuClock) {
  /** Makes a watch's package checker. */
  interface Checkers {
    PackageChecker of(Packages packages, Source source, WorkerPool workers);
  }

  static Machine real(Timekeeper time) {
    return new Machine(
        time,
        () -> Scheduler.background(time),
        WorkerPool::new,
        Source::of,
        InotifyHints::open,
        Packages::checker,
        Budgets::cpuOfThisThread);
  }
}
