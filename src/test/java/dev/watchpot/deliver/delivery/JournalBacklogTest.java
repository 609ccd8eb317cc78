package dev.watchpot.deliver.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.base.health.Health;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.ListenerProgress;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Skip;
import dev.watchpot.state.Store;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Samples;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.snapshot.Folder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalBacklogTest {
  private static final Selection CREATIONS = new Selection(Set.of(), Set.of(Event.Type.CREATED));

  private final FakeTime time = new FakeTime();
  @TempDir Path folder;

  @Test
  void aBacklogSurvivesARestartAndANewListenerStartsFromNow() throws IOException {
    List<Event> events = Samples.createdAndDeleted(0, 2_000);
    try (Store store = open()) {
      var backlog = new JournalBacklog("x", CREATIONS, store, 0);
      var batch = new EventBatch(1, events);
      store.commit("w", new Checkpoint(Folder.unknown(), Map.of(), time.now(), false), batch);
      backlog.offer(batch);
      assertThat(backlog.peek(300)).hasSize(300).last().hasToString("created /598");
      backlog.remove(300);
      backlog.save(ListenerProgress.NONE);
    }
    try (Store store = open()) {
      assertThat(new JournalBacklog("new", CREATIONS, store, store.head()).size()).isZero();
      var backlog = new JournalBacklog("x", CREATIONS, store, store.head());
      assertThat(backlog.peek(Integer.MAX_VALUE))
          .map(Event::toString)
          .hasSize(700)
          .startsWith("created /600")
          .endsWith("created /1998");
      backlog.select(Selection.ALL);
      assertThat(backlog.peek(1)).singleElement().hasToString("created /600");
      assertThat(backlog.size()).isEqualTo(700);
    }
  }

  @Test
  void theAttemptsAndTheCountFollowWhatIsOfferedAndRemoved() throws IOException {
    var attempts = new ListenerProgress.Attempts(2, 9_000, 1);
    try (Store store = open()) {
      var backlog = new JournalBacklog("x", CREATIONS, store, 0);
      var batch = new EventBatch(1, Stream.of("/a", "/b", "/c").map(Samples::created).toList());
      store.commit("w", new Checkpoint(Folder.unknown(), Map.of(), time.now(), false), batch);
      assertThat(backlog.offer(batch)).isEqualTo(3);
      backlog.remove(1);
      assertThat(backlog.size()).isEqualTo(2);
      assertThat(backlog.peek(9)).map(Event::toString).containsExactly("created /b", "created /c");
      backlog.save(
          new ListenerProgress(
              attempts,
              ListenerProgress.NONE.delivery(),
              ListenerProgress.NONE.failures(),
              List.of()));
    }
    try (Store store = open()) {
      assertThat(new JournalBacklog("x", CREATIONS, store, store.head()).saved().attempts())
          .isEqualTo(attempts);
    }
  }

  private Store open() throws IOException {
    return Store.open(folder, Scheduler.blocking(time), time, new Health(time));
  }

  @Test
  void whatIsSkippedIsInNoBacklogEvenAfterARestart() throws IOException {
    var matches =
        new PackageCheck(PackageCheck.Verdict.MATCHES, Optional.empty(), Optional.empty());
    var batch =
        new EventBatch(
            1,
            List.of(
                Samples.created("/plain"),
                Samples.created("/planned").toBuilder().planned("p").build(),
                Samples.created("/packaged").toBuilder().packageCheck(matches).build(),
                Samples.created("/notable").toBuilder()
                    .planned("p")
                    .packageCheck(matches)
                    .notable(true)
                    .build()));
    try (Store store = open()) {
      var planned = new JournalBacklog("planned", skipping(Skip.PLANNED), store, 0);
      planned.save(ListenerProgress.NONE);
      var both = new JournalBacklog("both", skipping(Skip.values()), store, 0);
      both.save(ListenerProgress.NONE);
      store.commit("w", new Checkpoint(Folder.unknown(), Map.of(), time.now(), false), batch);
      assertThat(List.of(planned.offer(batch), both.offer(batch))).containsExactly(3L, 2L);
    }
    try (Store store = open()) {
      assertThat(new JournalBacklog("planned", CREATIONS, store, store.head()).peek(9))
          .map(Event::toString)
          .containsExactly("created /plain", "created /packaged", "created /notable");
      assertThat(new JournalBacklog("both", CREATIONS, store, store.head()).peek(9))
          .map(Event::toString)
          .containsExactly("created /plain", "created /notable");
    }
  }

  private static Selection skipping(Skip... skip) {
    return new Selection(Set.of(), CREATIONS.types(), Set.of(skip));
  }

  @Test
  void aLongBatchIsRemovedWholeAfterItsListenerWentBackToTheStart(@TempDir Path scratch)
      throws Exception {
    var clock = new FakeTime();
    try (Store opened = Store.open(scratch, Scheduler.blocking(clock), clock, new Health(clock))) {
      var backlog = new JournalBacklog("x", Selection.ALL, opened, 0);
      var batch =
          new EventBatch(
              1, IntStream.range(0, 700).mapToObj(n -> Samples.created("/" + n)).toList());
      opened.commit("w", new Checkpoint(Folder.unknown(), Map.of(), clock.now(), false), batch);
      backlog.offer(batch);
      List<Event> due = backlog.peek(600);
      assertThat(Stream.of(599, 0).map(n -> due.get(n).path().toString()))
          .containsExactly("/599", "/0");
      backlog.remove(600);
      assertThat(backlog.peek(1_000).stream().map(event -> event.path().toString()))
          .hasSize(100)
          .startsWith("/600")
          .endsWith("/699");
    }
  }
}
