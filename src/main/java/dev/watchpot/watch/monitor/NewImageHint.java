package dev.watchpot.watch.monitor;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.watch.diff.Change;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Explains, once, the flood of events after a tree was unpacked anew while Watchpot was down. */
final class NewImageHint {
  private static final Logger LOG = LoggerFactory.getLogger(NewImageHint.class);
  private static final Set<String> NEW_IN_A_COPY = Set.of("ctime", "inode");

  /** If only a few files look like copies, they may be edits whose mtime was put back. */
  private static final int MIN_FILES = 3;

  private final Watch watch;
  private boolean given;

  NewImageHint(Watch watch) {
    this.watch = watch;
  }

  void consider(Findings findings, long entries) {
    if (given
        || watch.compare() == Watch.Compare.CONTENT
        || findings.changes().size() < MIN_FILES) {
      return;
    }
    long copies =
        findings.changes().stream()
            .filter(one -> one.isOffline() && looksCopied(one.change()))
            .count();
    // Folders count as entries too, and so do the files of volumes.
    given = copies >= MIN_FILES && copies * 4 >= entries;
    if (given) {
      LOG.warn(
          "[{}] {} files got a new ctime or inode while Watchpot was down, with the same size and mtime; a new container image or a restore does that; use --compare content, or 'compare: content' in a config, to hear only of files whose content differs",
          watch.name(),
          copies);
    }
  }

  private static boolean looksCopied(Change change) {
    return change.type() == Event.Type.MODIFIED
        && !change.entry().isFolder()
        && NEW_IN_A_COPY.containsAll(change.changed());
  }
}
