package dev.watchpot.watch.monitor;

import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.interval.Budgets;
import dev.watchpot.watch.packages.PackageChecker;
import dev.watchpot.watch.planned.Windows;
import dev.watchpot.watch.sensitive.Sensitivity;
import dev.watchpot.watch.who.ActionLog;
import dev.watchpot.watch.workers.WorkerPool;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What a monitor shares with the others.
 *
 * @param once whether the watch ends after one sweep
 * @param actionLog who has changed which path, if the watch asks for that
 * @param packages makes the checker, if the watch asks for one, given its workers
 * @param idleChecker what checks small watches together, once there are enough of them
 */
public record Context(
    Source source,
    Timekeeper time,
    boolean once,
    Hints.Opener hints,
    Optional<ActionLog> actionLog,
    Supplier<Optional<IdleChecker>> idleChecker,
    Budgets budgets,
    Windows windows,
    Sensitivity sensitivity,
    Optional<Function<WorkerPool, PackageChecker>> packages) {}
