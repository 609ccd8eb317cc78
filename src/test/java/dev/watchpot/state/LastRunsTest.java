package dev.watchpot.state;

import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.base.health.Health;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Samples;
import dev.watchpot.watch.monitor.Downtime;
import dev.watchpot.watch.monitor.Downtime.Ending;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.snapshot.Folder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A store that is closed without a word of a stop is left as a crash leaves it. */
class LastRunsTest {
  private final FakeTime time = new FakeTime();
  private long head;
  @TempDir Path folder;

  @Test
  void aStopInGoodOrderHasItsExactTime() throws Exception {
    try (Store store = open()) {
      assertThat(start(store, "w")).isEmpty();
      time.advance(ofHours(1));
      store.stopAllBut(Set.of());
    }
    Instant stop = time.now();
    assertThat(next("w")).isEqualTo(new Downtime(stop, Ending.STOPPED));
  }

  @Test
  void afterACrashTheLastEventOfAnyWatchIsAllThatIsKnown() throws Exception {
    try (Store store = open()) {
      start(store, "idle");
      start(store, "busy");
      time.advance(ofHours(1));
      commit(store, "busy", Event.Type.CREATED);
    }
    var crash = new Downtime(time.now(), Ending.CRASHED);
    try (Store store = open()) {
      assertThat(start(store, "busy")).contains(crash);
      store.stopAllBut(Set.of());
    }
    assertThat(next("idle")).as("though a run without it came in between").isEqualTo(crash);
    assertThat(next("busy").crashed()).isFalse();
  }

  @Test
  void aCrashInTheFirstSweepCountsAndWaitsUntilItIsTold() throws Exception {
    try (Store store = open()) {
      start(store, "w");
      store.stopAllBut(Set.of());
    }
    var crash = new Downtime(time.now(), Ending.CRASHED);
    try (Store store = open()) {
      store.begin("w");
    }
    try (Store store = open()) {
      assertThat(store.begin("w")).contains(crash);
      store.stopAllBut(Set.of());
    }
    assertThat(next("w")).isEqualTo(crash);
  }

  @Test
  void aWatchThatWasRemovedOrBoredIsDownSinceThen() throws Exception {
    Instant end;
    try (Store store = open()) {
      start(store, "removed");
      start(store, "bored");
      time.advance(ofHours(1));
      end = time.now();
      commit(store, "bored", Event.Type.BORED);
      store.stopAllBut(Set.of("bored"));
      time.advance(ofHours(1));
      store.stopAllBut(Set.of());
    }
    assertThat(List.of(next("removed"), next("bored")))
        .containsOnly(new Downtime(end, Ending.STOPPED));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void anOlderReleaseIsNeverSaidToHaveCrashed(int format) throws Exception {
    try (InputStream fixture =
        getClass().getResourceAsStream("/dev/watchpot/state/format-" + format + ".db")) {
      Files.copy(fixture, folder.resolve("watchpot.db"));
    }
    open().close();
    try (Store store = open()) {
      Downtime last = store.begin("sample").orElseThrow();
      assertThat(last.ending()).isEqualTo(Ending.UNKNOWN);
      assertThat(last.since()).isAfterOrEqualTo(store.lastChange("sample"));
    }
  }

  @Test
  void aListenerForPeopleGetsOnlyTheStartsAfterACrash() throws Exception {
    var people = new Selection(Set.of(), Selection.ALL.types(), Set.of(), ChangeFilter.NONE, true);
    Event plain = Samples.event(Event.Type.WATCHING, folder).detail("\"crashed\":true").build();
    var batch = new EventBatch(1, List.of(plain, plain.toBuilder().crashed(true).build()));
    assertThat(batch.count(people)).isOne();
    try (Store store = open()) {
      store.advance("x", store.cursor("x", 0).selecting(people, 0));
      store.commit("w", checkpoint(), batch);
    }
    try (Store store = open()) {
      assertThat(store.read(store.cursor("x", 2), 9)).map(NumberedEvent::seq).containsExactly(2L);
    }
  }

  private Store open() throws IOException {
    time.advance(ofHours(1));
    return Store.open(folder, Scheduler.blocking(time), time, new Health(time));
  }

  private Downtime next(String watch) throws IOException {
    try (Store store = open()) {
      return store.begin(watch).orElseThrow();
    }
  }

  private Optional<Downtime> start(Store store, String watch) {
    Optional<Downtime> last = store.begin(watch);
    commit(store, watch, Event.Type.WATCHING);
    return last;
  }

  private void commit(Store store, String watch, Event.Type type) {
    Event event = Event.builder(type, watch, folder).time(time.now()).build();
    store.commit(watch, checkpoint(), new EventBatch(++head, List.of(event)));
  }

  private Checkpoint checkpoint() {
    return new Checkpoint(Folder.unknown(), Map.of(), time.now(), false);
  }
}
