package dev.watchpot.deliver.delivery;

import dev.watchpot.base.lists.Prefetch;
import dev.watchpot.state.Cursor;
import dev.watchpot.state.NumberedEvent;
import dev.watchpot.state.Store;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/**
 * Reads the journal page by page. In a long backlog, another thread reads the next page while the
 * listener gets this one. For one thread at a time.
 */
final class JournalPages {
  /** Larger pages would outlive the young part of the heap. */
  static final int SIZE = 128;

  private record Ahead(Cursor from, CompletableFuture<List<NumberedEvent>> page) {}

  private final Store store;
  private @Nullable Ahead ahead;

  JournalPages(Store store) {
    this.store = store;
  }

  /** Returns the first events that are due after a cursor. */
  List<NumberedEvent> after(Cursor cursor) throws IOException {
    Ahead ready = ahead;
    ahead = null;
    // A reload may have changed what is due since then. A read that has failed is made again.
    List<NumberedEvent> page =
        ready != null
                && ready.from().seq() == cursor.seq()
                && ready.from().spans().equals(cursor.spans())
            ? ready.page().exceptionally(failure -> List.of()).join()
            : List.of();
    if (page.isEmpty()) {
      page = store.read(cursor, SIZE);
    }
    // Two pages of diffs could be too much for a small heap.
    if (page.size() == SIZE && page.stream().allMatch(one -> one.event().diff().isEmpty())) {
      Cursor next = cursor.movedTo(page.get(SIZE - 1).seq());
      ahead = new Ahead(next, Prefetch.start(() -> Uncheck.get(() -> store.read(next, SIZE))));
    }
    return page;
  }
}
