package dev.watchpot.state;

import dev.watchpot.schedule.Timekeeper;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the history within its limits, in portions, so that sweeps get their turns in between. */
final class Pruner {
  private static final Logger LOG = LoggerFactory.getLogger(Pruner.class);
  private static final int LARGEST_PORTION = 5_000;

  private final Database database;
  private final Journal journal;
  private final Timekeeper time;
  private final Instant opened;
  private final long openedNanos;
  private int portion = LARGEST_PORTION;

  Pruner(Database database, Journal journal, Timekeeper time) {
    this.database = database;
    this.journal = journal;
    this.time = time;
    opened = time.now();
    openedNanos = time.nanoTime();
  }

  /** Drops one portion, after {@code first} in the same transaction. Returns whether to go on. */
  boolean prune(Retention retention, Database.Work first) {
    var any = new AtomicBoolean();
    try {
      database.transact(
          false,
          () -> {
            first.run();
            any.set(journal.prune(retention, now(), portion));
          });
      portion = Math.min(LARGEST_PORTION, portion + portion / 4 + 1);
      return any.get();
    } catch (SQLException e) {
      LOG.debug("cannot prune the history: {}", Database.reason(e));
      // To delete takes room too, so a disk that is nearly full needs smaller portions.
      boolean maySucceed = portion > 1 && Database.lacksRoom(e);
      portion = maySucceed ? Math.max(1, portion / 4) : portion;
      return maySucceed;
    }
  }

  /** It takes the earlier of two clocks, so that a jump of the time of day prunes nothing. */
  private Instant now() {
    return Collections.min(List.of(time.now(), opened.plusNanos(time.nanoTime() - openedNanos)));
  }
}
