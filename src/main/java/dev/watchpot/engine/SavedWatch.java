package dev.watchpot.engine;

import dev.watchpot.api.Watch;
import dev.watchpot.state.MemoryCopies;
import dev.watchpot.state.Store;
import dev.watchpot.watch.monitor.Start;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What the saved state has of a watch that is about to start. */
record SavedWatch(@Nullable Checkpoint checkpoint, @Nullable Instant lastChange) {
  static final SavedWatch NOTHING = new SavedWatch(null, null);

  /** Reads it, and writes nothing. */
  static SavedWatch of(Watch watch, @Nullable Store store) throws IOException {
    if (store == null) {
      return NOTHING;
    }
    store.readPathsIn(watch.name(), watch.paths().get(0).getFileSystem());
    return new SavedWatch(store.load(watch.name()).orElse(null), store.lastChange(watch.name()));
  }

  /** Tells the store that the watch runs from now on. Returns what its monitor starts from. */
  Start begin(Watch watch, @Nullable Store store, WorkerPool workers) {
    return store == null
        ? new Start(null, false, new MemoryCopies(), workers, null, null)
        : new Start(
            checkpoint,
            true,
            store.copies(watch.name()),
            workers,
            null,
            store.begin(watch.name()).orElse(null));
  }
}
