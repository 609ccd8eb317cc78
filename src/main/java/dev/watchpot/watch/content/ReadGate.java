package dev.watchpot.watch.content;

import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNull;

import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.pending.Batch;
import dev.watchpot.watch.pending.Gate;
import dev.watchpot.watch.pending.PendingChange;
import dev.watchpot.watch.pending.PendingState;
import dev.watchpot.watch.pending.SettleGate;
import dev.watchpot.watch.pending.WaitReason;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Reads what has changed. It holds the files of which it cannot tell yet what they contain. */
public final class ReadGate implements Gate {
  /**
   * The first sweep, and the last before a reload, wait this long for the hashes of large files.
   */
  private static final Duration HASH_TIMEOUT = ofSeconds(5);

  /** After this many, the change is reported by its stat data alone. */
  private static final int MAX_TORN_READS = 3;

  private final Watch watch;
  private final ContentReader reader;
  private final SettleGate settle;
  private final boolean once;
  private ContentReader.@Nullable Result latest;

  /** With {@code once}, there is no later sweep, so it waits for all hashes. */
  public ReadGate(Watch watch, ContentReader reader, SettleGate settle, boolean once) {
    this.watch = watch;
    this.reader = reader;
    this.settle = settle;
    this.once = once;
  }

  @Override
  public void check(Batch batch) throws InterruptedException, TimeoutException {
    Map<String, Fault> faults = batch.pending().faults();
    Duration timeout =
        once
            ? Watch.NEVER
            : latest == null || batch.isLastBeforeReload() ? HASH_TIMEOUT : Duration.ZERO;
    ContentReader.Result read =
        reader
            .read(batch.pending().reported(), batch.tree(), faults.keySet(), timeout)
            .orElseThrow(TimeoutException::new);
    latest = read;
    batch.addContents(read.tree());
    Set<String> outages = new HashSet<>(faults.keySet());
    outages.removeIf(
        path ->
            watch.compare() == Watch.Compare.STAT || !requireNonNull(faults.get(path)).isOutage());
    boolean allRead =
        read.torn().isEmpty() && outages.isEmpty() && reader.hasher().paths().isEmpty();
    for (PendingChange change : allRead ? List.<PendingChange>of() : batch.changes()) {
      if (batch.mayWait(change)) {
        waitOf(change, read.torn(), outages).ifPresent(state -> batch.hold(change, state));
      }
    }
    batch.keepContents();
  }

  private Optional<PendingState> waitOf(
      PendingChange change, Set<String> torn, Set<String> outages) {
    String path = change.path();
    if (torn.contains(path) && change.state().tornReads() < MAX_TORN_READS) {
      return Optional.of(settle.afterTornRead(change.state()));
    } else if (reader.hasher().holds(path)) {
      return Optional.of(change.state().waitFor(WaitReason.HASHING));
    } else if (Pathnames.withinAny(path, outages)
        && change.change().after() != null
        // A version that is kept was read before the outage.
        && !change.state().reason().keepsVersion()) {
      return Optional.of(change.state().waitFor(WaitReason.UNREADABLE));
    }
    return Optional.empty();
  }

  /** Returns what the latest check has read. */
  ContentReader.Result latest() {
    return requireNonNull(latest);
  }
}
