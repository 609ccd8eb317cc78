package dev.watchpot.state;

import static java.time.Duration.ofDays;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.format.EventParser;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Samples;
import dev.watchpot.testing.Shell;
import dev.watchpot.testing.Slow;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.diff.Differ;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.pending.PathMap;
import dev.watchpot.watch.pending.PendingState;
import dev.watchpot.watch.pending.Unreported;
import dev.watchpot.watch.pending.WaitReason;
import dev.watchpot.watch.scan.Scanner;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoreTest {
  private final FakeTime time = new FakeTime();
  private final Checkpoint empty = new Checkpoint(Folder.unknown(), Map.of(), time.now(), false);
  @TempDir Path home;
  private Path folder;

  @BeforeEach
  void nameTheFolder() {
    folder = home.resolve("state? #1");
  }

  @Test
  void whatWasSeenAndNotReportedComesBackUntilItIsReported() throws Exception {
    Shell.sh(home, "mkdir -p w/same w/other; touch w/same/f");
    Folder reported = snapshot(empty.tree());
    Shell.sh(home, "mkdir w/other/new; touch w/other/new/g");
    Folder seen = snapshot(reported);
    var labels = List.of(new PendingState.Label(7, "deploy"), new PendingState.Label(3, "patch"));
    var states = new PathMap<PendingState>();
    states.put(
        "/x",
        new PendingState(
            WaitReason.PACKAGE_MANAGER, -9_000_000, 0, 5, 1, PendingState.Origin.LIVE, labels));
    try (Store store = open()) {
      store.commit(
          "w",
          new Checkpoint(
              reported, new Unreported(seen, states), Map.of(), time.now(), false, Set.of()),
          new EventBatch(1, List.of()));
    }
    try (Store store = open()) {
      Checkpoint loaded = store.load("w").orElseThrow();
      assertThat(loaded.unreported().states().get("/x"))
          .isEqualTo(
              new PendingState(
                  WaitReason.PACKAGE_MANAGER,
                  -9_000_000,
                  0,
                  -9_000_000,
                  0,
                  PendingState.Origin.OFFLINE,
                  labels));
      assertThat(List.of(loaded.tree().entries(), loaded.unreported().seen().entries()))
          .containsExactly(3L, 5L);
      assertThat(snapshot(loaded.unreported().seen())).isSameAs(loaded.unreported().seen());
      store.commit(
          "w", new Checkpoint(reported, Map.of(), time.now(), false), new EventBatch(1, List.of()));
    }
    try (Store store = open()) {
      Checkpoint loaded = store.load("w").orElseThrow();
      assertThat(loaded.unreported().seen()).isSameAs(loaded.tree());
      assertThat(loaded.unreported().states().isEmpty()).isTrue();
    }
  }

  @Test
  void forgettingTheOnlyHeldPathLeavesNothingOfTheLatestLook() throws Exception {
    Shell.sh(home, "mkdir -p w/d");
    Folder reported = snapshot(empty.tree());
    Shell.sh(home, "touch w/d/f");
    var states = new PathMap<PendingState>();
    states.put(
        home + "/w/d/f",
        new PendingState(
            WaitReason.PACKAGE_MANAGER, 0, 0, 0, 0, PendingState.Origin.LIVE, List.of()));
    try (Store store = open()) {
      store.commit(
          "w",
          new Checkpoint(
              reported,
              new Unreported(snapshot(reported), states),
              Map.of(),
              time.now(),
              false,
              Set.of()),
          new EventBatch(1, List.of()));
      store.forget("w", home.resolve("w/d"));
    }
    try (Database database = Database.read(folder.resolve("watchpot.db"), true).orElseThrow()) {
      assertThat(
              database.number(
                  "SELECT (SELECT count(*) FROM seen_folders) + (SELECT count(*) FROM pending)"))
          .isZero();
    }
  }

  @Test
  void aSnapshotComesBackTheSameAndItsOwnerAloneReadsIt() throws Exception {
    Shell.sh(home, "mkdir -p w/a/b; touch w/a/b/f $'w/\\xff'; ln -s a w/l");
    Folder tree = snapshot(empty.tree());
    var saved =
        new Checkpoint(
            tree,
            Unreported.none(tree),
            Map.of("/x", "why"),
            time.now(),
            true,
            Set.of(7L, (1L << 62) - 1));
    try (Store store = open()) {
      store.commit("w", saved, new EventBatch(1, List.of()));
      assertThat(Shell.sh(folder, "stat -c %a . * | sort -u")).isEqualTo("600\n700\n");
    }
    try (Store store = open()) {
      Checkpoint loaded = store.load("w").orElseThrow();
      assertThat(loaded)
          .usingRecursiveComparison()
          .ignoringFields("tree", "unreported")
          .isEqualTo(saved);
      assertThat(loaded.tree().entries()).isEqualTo(5);
      assertThat(snapshot(loaded.tree())).isSameAs(loaded.tree());
    }
  }

  @Test
  void oneChangeWritesOnlyItsOwnFolder() throws Exception {
    Shell.sh(home, "mkdir -p w/{1..200}; touch w/{1..200}/{1..20}");
    Folder before = snapshot(empty.tree());
    try (Store store = open()) {
      store.commit(
          "w", new Checkpoint(before, Map.of(), time.now(), false), new EventBatch(1, List.of()));
      long written = Files.size(folder.resolve("watchpot.db-wal"));
      Shell.sh(home, "echo a >w/7/7");
      store.commit(
          "w",
          new Checkpoint(snapshot(before), Map.of(), time.now(), false),
          new EventBatch(1, List.of()));
      assertThat(Files.size(folder.resolve("watchpot.db-wal")) - written)
          .isBetween(1L, written / 15);
    }
  }

  @Test
  void historyIsAskedByPathTimeAndType() throws Exception {
    Event moved =
        Samples.event(Event.Type.MOVED, Path.of("/b"))
            .from(Path.of("/a/f"))
            .time(time.now().plusSeconds(60))
            .build();
    try (Store store = open()) {
      store.commit(
          "w",
          empty,
          new EventBatch(
              1,
              List.of(
                  Samples.created("/a/f"),
                  Samples.created("/a_b"),
                  Samples.created("/a%"),
                  moved)));
      assertThat(ask(query(Selection.ALL, null, null, Path.of("/a"))))
          .containsExactly("created /a/f", "moved /a/f -> /b");
      assertThat(ask(query(Selection.ALL, time.now(), null, null)))
          .containsExactly(moved.toString());
      assertThat(ask(query(Selection.ALL, null, time.now(), Path.of("/")))).hasSize(3);
      assertThat(ask(query(new Selection(Set.of("w"), Set.of(Event.Type.MOVED)), null, null, null)))
          .hasSize(1);
      assertThat(
              ask(query(new Selection(Set.of("' OR 1"), Selection.ALL.types()), null, null, null)))
          .isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 1000000", "30, 0"})
  void pruningSparesWhatAListenerAwaits(int days, long bytes) throws Exception {
    try (Store store = open()) {
      store.cursor("x", 0);
      store.commit(
          "w",
          empty,
          new EventBatch(
              1, List.of(Samples.created("/a"), Samples.created("/b"), Samples.created("/c"))));
      store.advance("x", Cursor.at(1));
      time.advance(ofDays(2));
      store.keep(Set.of("x"), new Retention(ofDays(days), bytes));
    }
    assertThat(ask(query(Selection.ALL, null, null, null)))
        .containsExactly("created /b", "created /c");
  }

  @Test
  void aJumpOfTheClockErasesNoHistory() throws Exception {
    try (Store store = open()) {
      store.cursor("x", 1);
      store.commit("w", empty, new EventBatch(1, List.of(Samples.created("/a"))));
      time.jump(ofDays(400));
      store.keep(Set.of("x"), Retention.DEFAULT);
    }
    assertThat(ask(query(Selection.ALL, null, null, null))).hasSize(1);
  }

  @Test
  void aLongHistoryIsReadThroughItsIndexesAndInPages() throws Exception {
    List<Event> events =
        IntStream.range(0, 3_000)
            .mapToObj(
                n ->
                    Samples.event(
                            n % 3 == 0 ? Event.Type.DELETED : Event.Type.CREATED,
                            Path.of("/" + n % 2 + "/" + n))
                        .build())
            .toList();
    try (Store store = open()) {
      store.commit("w", empty, new EventBatch(1, events));
      var deletions = new Selection(Set.of(), Set.of(Event.Type.DELETED));
      for (HistoryQuery query :
          List.of(
              query(Selection.ALL, null, null, null),
              query(deletions, null, null, null),
              query(deletions, Instant.EPOCH, null, Path.of("/1")))) {
        assertThat(ask(query))
            .isNotEmpty()
            .isEqualTo(events.stream().filter(query::takes).map(Event::toString).toList());
      }
    }
  }

  @Test
  void whatIsForgottenIsTakenAsGiven() throws Exception {
    Shell.sh(home, "mkdir -p w/share; touch w/share/f w/g");
    try (Store store = open()) {
      store.commit(
          "w",
          new Checkpoint(snapshot(empty.tree()), Map.of(), time.now(), false),
          new EventBatch(1, List.of()));
      assertThatThrownBy(() -> Forgetting.forget(folder, "w", null)).hasMessageContaining("in use");
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Forgetting.forget(folder, "v", null))
        .withMessageContaining("there is w");
    Forgetting.forget(folder, "w", home.resolve("w/share"));
    Shell.sh(home, "rm w/share/f w/g");
    try (Store store = open()) {
      Folder old = store.load("w").orElseThrow().tree();
      assertThat(Differ.between(old, snapshot(old), Watch.Compare.STAT))
          .map(Change::path)
          .containsExactly(home + "/w/g");
    }
  }

  @ParameterizedTest
  @CsvSource({"0, damaged", "60, newer", "4096, damaged"})
  void aBadFileIsRefusedAndLeftAlone(int offset, String word) throws Exception {
    open().close();
    Path file = folder.resolve("watchpot.db");
    byte[] bytes = Files.readAllBytes(file);
    Arrays.fill(bytes, offset, offset + 4, (byte) 7);
    Files.write(file, bytes);
    StateException refusal = catchThrowableOfType(StateException.class, this::open);
    assertThat(refusal)
        .hasMessageContaining(word)
        .hasMessageContaining(file.toString())
        .matches(StateException::isDamaged);
    assertThat(file).hasBinaryContent(bytes);
  }

  private Store open() throws IOException {
    return Store.open(folder, Scheduler.blocking(time), time, new Health(time));
  }

  private Folder snapshot(Folder old) throws InterruptedException {
    Watch watch = Watch.of(home.resolve("w")).build();
    Scope scope = old.entries() == 0 ? Scope.of(watch, List.of()) : old.scope();
    var scanner =
        new Scanner(
            watch, scope, Source.of(home.getFileSystem()), new WorkerPool(), Hints.NONE, time);
    return scanner.sweep(old).tree();
  }

  private static HistoryQuery query(Selection selection, Instant since, Instant until, Path path) {
    return new HistoryQuery(
        selection,
        requireNonNullElse(since, HistoryQuery.BEGINNING),
        requireNonNullElse(until, HistoryQuery.END),
        Stream.ofNullable(path).toList(),
        null);
  }

  private List<String> ask(HistoryQuery query) throws IOException {
    List<String> events = new ArrayList<>();
    try (var history = new History(folder)) {
      history.read(
          query, 0, json -> events.add(EventParser.event(json, home.getFileSystem()).toString()));
    }
    return events;
  }

  @Test
  @Slow
  void afterAFullDiskALargeBacklogIsSavedInPortionsAndThePauseIsAProblemMeanwhile()
      throws Exception {
    var health = new Health(time);
    try (Store store = Store.open(folder, Scheduler.blocking(time), time, health)) {
      Mishaps.setFull(store, true);
      store.commit(
          "w", null, new EventBatch(1, Collections.nCopies(100_000, Samples.created("/a"))));
      assertThat(store.hasRoom()).isFalse();
      assertThat(health.problems())
          .map(Trouble::text)
          .hasSize(2)
          .last()
          .asString()
          .startsWith("sweeps are paused");
      Mishaps.setFull(store, false);
    }
    assertThat(health.problems()).isEmpty();
    try (Store store = open()) {
      assertThat(store.count(Cursor.at(0).selecting(Selection.ALL, 0))).isEqualTo(100_000);
    }
  }
}
