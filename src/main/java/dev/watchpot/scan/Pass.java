package dev.watchpot.scan;

import dev.watchpot.linux.Mounts;
import dev.watchpot.text.Durations;
import dev.watchpot.text.Keys;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the visits of one pass over a tree share. */
final class Pass {
  final Object scanner;
  final Source source;
  final Scope scope;
  final @Nullable Hints hints;
  final Crew.Shift shift;
  final Mounts mounts;
  final Instant began;
  final Set<String> stuck;

  /** The folders to read, and the paths to try again, in a pass that does not read everything. */
  final Set<String> hinted;

  final Set<String> retried;

  final Freshness freshness = new Freshness();
  final Map<String, Fault> faults = new ConcurrentHashMap<>();

  /** The mount points on whose presence or absence the result rests. */
  final Set<String> mountsMet = ConcurrentHashMap.newKeySet();

  final AtomicLong entriesRead = new AtomicLong();
  final Fault hung;
  volatile @Nullable Folder result;

  private final Map<String, Set<String>> waysToStuck;
  private final Map<String, Set<String>> waysToHints;

  Pass(Scanner scanner, Set<String> hinted, Set<String> retried) {
    this.scanner = scanner.identity;
    this.hinted = hinted;
    this.retried = retried;
    source = scanner.source;
    scope = scanner.scope;
    hints = scanner.hints;
    shift = scanner.crew.new Shift();
    mounts = source.mounts();
    began = scanner.time.now();
    stuck = scanner.crew.stuckPaths();
    hung =
        new Fault(
            Fault.Cause.BROKEN, "no answer for " + Durations.format(scanner.watch.stallAfter()));
    waysToStuck = Keys.ways(stuck);
    waysToHints = Keys.ways(Stream.concat(hinted.stream(), retried.stream()).toList());
  }

  /** Returns whether this scanner has stamped the folder, and so also has its hints. */
  boolean hasListed(Folder folder) {
    Folder.Stamp stamp = folder.listed;
    return stamp != null && stamp.scanner().equals(scanner);
  }

  boolean isStuckBelow(String folder) {
    return !stuck.isEmpty() && waysToStuck.containsKey(folder);
  }

  Set<String> waysToHints(String folder) {
    return waysToHints.getOrDefault(folder, Set.of());
  }

  /** Returns what stands for a folder that was not read, so that its news is found later. */
  Folder blind(Folder known) {
    return Folder.empty(known.scope, Math.min(known.blindSince, began.toEpochMilli()));
  }
}
