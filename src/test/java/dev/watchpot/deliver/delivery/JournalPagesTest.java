package dev.watchpot.deliver.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.base.health.Health;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.state.Cursor;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.NumberedEvent;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Store;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Samples;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.snapshot.Folder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalPagesTest {
  private final FakeTime time = new FakeTime();

  @Test
  void aPageThatWasReadAheadIsUsedOnlyIfItIsTheOneAskedFor(@TempDir Path folder)
      throws IOException {
    List<Event> events = Samples.createdAndDeleted(1, 2_000);
    try (Store store = Store.open(folder, Scheduler.blocking(time), time, new Health(time))) {
      store.commit(
          "w",
          new Checkpoint(Folder.unknown(), Map.of(), time.now(), false),
          new EventBatch(1, events));
      var pages = new JournalPages(store);
      Cursor all = Cursor.at(0).selecting(Selection.ALL, 0);
      int size = pages.after(all).size();
      assertThat(pages.after(all.movedTo(size)))
          .map(NumberedEvent::seq)
          .startsWith(size + 1L, size + 2L);
      assertThat(pages.after(all)).map(NumberedEvent::seq).startsWith(1L, 2L);
      Cursor creations =
          all.selecting(new Selection(Set.of(), Set.of(Event.Type.CREATED)), size + 1);
      assertThat(pages.after(creations.movedTo(size)))
          .map(NumberedEvent::seq)
          .startsWith(size + 1L, size + 2L, size + 4L);
    }
  }
}
