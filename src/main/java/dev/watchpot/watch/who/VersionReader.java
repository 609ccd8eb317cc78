package dev.watchpot.watch.who;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * Reads the state that each batch of notices has left its paths in.
 *
 * <p>A path is read only after its notice. If Bob writes in between, the state that is noted for
 * Alice has Bob's write in it, and Bob seems to belong to the next event. His notice is then in the
 * queue already. So a state counts only if the queue has been emptied with no new notice of its
 * path.
 */
final class VersionReader {
  /** In a flood the queue is never empty, and the readings would pile up. */
  private static final int MAX_UNCONFIRMED = 50_000;

  /** The state of one path, which may still turn out to be unknown. */
  static final class Reading {
    private FileVersion version;

    private Reading(FileVersion version) {
      this.version = version;
    }

    FileVersion version() {
      return version;
    }
  }

  private final Function<String, FileVersion> reader;
  private final Map<String, Reading> ofThisBatch = new HashMap<>();
  private final Map<String, Reading> unconfirmed = new HashMap<>();

  VersionReader(Function<String, FileVersion> reader) {
    this.reader = reader;
  }

  /** Returns the state of a path that this batch has a notice of. */
  Reading of(String path) {
    Reading earlier = unconfirmed.remove(path);
    if (earlier != null) {
      earlier.version = FileVersion.UNKNOWN;
    }
    return ofThisBatch.computeIfAbsent(path, unused -> new Reading(reader.apply(path)));
  }

  /** Ends a batch, which may have been an empty one. */
  void endBatch(boolean emptiedTheQueue) {
    if (emptiedTheQueue || unconfirmed.size() > MAX_UNCONFIRMED) {
      unconfirmed.clear();
    }
    unconfirmed.putAll(ofThisBatch);
    ofThisBatch.clear();
  }
}
