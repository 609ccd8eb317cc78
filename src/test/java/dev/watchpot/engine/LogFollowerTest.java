package dev.watchpot.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.api.Event;
import dev.watchpot.base.health.Health;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.Store;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Samples;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.snapshot.Folder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogFollowerTest {
  private final FakeTime time = new FakeTime();
  private final Deque<Runnable> stalled = new ArrayDeque<>();
  private final List<String> printed = new ArrayList<>();
  private final List<String> saved = new ArrayList<>();
  private final EventLog log =
      new EventLog() {
        @Override
        public void print(List<Event> events) {
          events.forEach(event -> printed.add(event.toString()));
        }

        @Override
        public void save(List<Event> events) {
          events.forEach(event -> saved.add(event.toString()));
        }
      };
  private long head;
  @TempDir Path home;

  @Test
  void whatAStalledReaderMissesComesFromTheJournalInOrder() throws Exception {
    try (Store store = open()) {
      var follower = new LogFollower(store, log, stalled::add, new Health(time), time);
      follower.catchUp();
      for (int size : List.of(9_000, 2_500, 1, 1_500)) {
        publish(store, follower, created(size));
      }
      assertThat(saved).hasSize(13_001);
      assertThat(store.cursor(LogFollower.CURSOR, head).seq()).isZero();
      stalled.remove().run();
      assertThat(printed).isEqualTo(saved);
      assertThat(store.cursor(LogFollower.CURSOR, 0).seq()).isEqualTo(head);
    }
  }

  @Test
  void theNextStartPrintsTheChangesThatWereLeft() throws Exception {
    try (Store store = open()) {
      var follower = new LogFollower(store, log, stalled::add, new Health(time), time);
      follower.catchUp();
      publish(store, follower, List.of(Samples.event(Event.Type.WATCHING, Path.of("/w")).build()));
      publish(store, follower, created(1));
      follower.close();
    }
    try (Store store = open()) {
      new LogFollower(store, log, Runnable::run, new Health(time), time).catchUp();
    }
    assertThat(printed).containsExactly("created /2");
  }

  @Test
  void withoutStateTheWatchWaitsAndNoLineIsLost() throws Exception {
    var follower = new LogFollower(null, log, stalled::add, new Health(time), time);
    follower.offer(created(10_000), 10_000);
    follower.awaitRoom();
    follower.offer(created(1), 10_001);
    Thread.currentThread().interrupt();
    assertThatThrownBy(follower::awaitRoom).isInstanceOf(InterruptedException.class);
    stalled.remove().run();
    follower.awaitRoom();
    assertThat(printed).hasSize(10_001);
  }

  private Store open() throws IOException {
    return Store.open(home, Scheduler.blocking(time), time, new Health(time));
  }

  private List<Event> created(int count) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(n -> Samples.created("/" + (head + n)))
        .toList();
  }

  private void publish(Store store, LogFollower follower, List<Event> events) {
    store.commit(
        "w",
        new Checkpoint(Folder.unknown(), Map.of(), time.now(), false),
        new EventBatch(head + 1, events));
    head += events.size();
    follower.offer(events, head);
  }
}
