package dev.watchpot.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.api.Event;
import dev.watchpot.api.Stat;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.pattern.Spelling;
import dev.watchpot.format.EventParser;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.watch.monitor.Downtime;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.pending.PathMap;
import dev.watchpot.watch.pending.PendingState;
import dev.watchpot.watch.pending.Unreported;
import dev.watchpot.watch.pending.WaitReason;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.FolderBuilder;
import dev.watchpot.watch.snapshot.MountPoint;
import dev.watchpot.watch.snapshot.Trees;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Opens a state file of each release. These files are never to be made anew. */
class ReleasedFormatsTest {
  private final FakeTime time = new FakeTime();
  @TempDir Path folder;

  /** Version 1.0.0 wrote the file. */
  @Test
  void theFirstFormatOpensWhole() throws Exception {
    install(1);
    try (Store store = open()) {
      Checkpoint saved = store.load("sample").orElseThrow();
      assertThat(saved.tree().entries()).isEqualTo(5);
      assertThat(saved.tree().find("/srv/sample/link").orElseThrow().stat().target())
          .isEqualTo("app.conf");
      Stat conf = saved.tree().find("/srv/sample/app.conf").orElseThrow().stat();
      assertThat(store.copies("sample").get("/srv/sample/app.conf", conf.sha256()))
          .contains("port 81\n".getBytes(UTF_8));
      assertThat(store.read(store.cursor("hook", 99).selecting(Selection.CHANGES, 99), 9))
          .map(waiting -> waiting.event().toString())
          .containsExactly(
              "modified /srv/sample/app.conf", "moved /srv/sample/d/old -> /srv/sample/d/new");
    }
    assertThat(history(Selection.ALL, null)).hasSize(4);
  }

  /** Version 1.1.0 wrote the file. */
  @Test
  void theSecondFormatOpensWhole() throws Exception {
    install(2);
    try (Store store = open()) {
      Folder tree = store.load("sample").orElseThrow().tree();
      assertThat(tree.entries()).isEqualTo(1_103);
      Entry conf = tree.find("/srv/sample/app.conf").orElseThrow();
      assertThat(conf.attributes().values()).containsKeys(ExtendedAttributes.ACL, "user.note");
      assertThat(conf.tail()).isNotNull();
      assertThat(tree.find("/srv/sample").orElseThrow().target().mount().kind())
          .isEqualTo(MountPoint.Kind.TEMPORARY);
      assertThat(store.copies("sample").get("/srv/sample/app.conf", conf.value()))
          .contains("port 81\n".getBytes(UTF_8));
      assertThat(store.read(store.cursor("hook", 99), 9))
          .map(waiting -> waiting.event().toString())
          .containsExactly("modified /srv/sample/app.conf");
    }
    assertThat(history(Selection.ALL, "sed")).hasSize(1);
  }

  /** Version 1.2.0 wrote the file. */
  @Test
  void theThirdFormatKeepsItsSnapshots() throws Exception {
    install(3);
    try (Store store = open()) {
      Checkpoint sample = store.load("sample").orElseThrow();
      assertThat(sample.tree().entries()).isEqualTo(7);
      assertThat(sample.windows()).containsExactly(3_843_305_995_236_501_766L);
      Scope scope = sample.tree().scope();
      assertThat(scope.rules().exclude()).contains("*.TMP");
      assertThat(scope.reports("/srv/sample/scratch.tmp", Event.Kind.FILE)).isFalse();
      Entry conf = sample.tree().find("/srv/sample/app.conf").orElseThrow();
      assertThat(store.copies("sample").get("/srv/sample/app.conf", conf.value()))
          .contains("port 81\n".getBytes(UTF_8));

      Checkpoint uploads = store.load("uploads").orElseThrow();
      assertThat(uploads.tree().scope().rules().spelling()).isEqualTo(Spelling.ANY_ACCENTS);
      assertThat(heldSince(uploads))
          .isEqualTo(Map.of("/srv/uploads/busy", Instant.ofEpochMilli(1_798_111_008_116L)));

      // It was forgotten, so its next start is not a first one.
      assertThat(store.load("old").orElseThrow().tree().entries()).isZero();
      assertThat(store.load("new")).isEmpty();
    }
  }

  @Test
  void theThirdFormatKeepsHowEachRunEnded() throws Exception {
    install(3);
    try (Store store = open()) {
      assertThat(store.begin("sample"))
          .contains(
              new Downtime(Instant.ofEpochMilli(1_798_111_021_356L), Downtime.Ending.STOPPED));
      assertThat(store.begin("retired"))
          .contains(
              new Downtime(Instant.ofEpochMilli(1_798_111_011_198L), Downtime.Ending.CRASHED));
    }
  }

  @Test
  void theThirdFormatKeepsItsBacklogs() throws Exception {
    install(3);
    try (Store store = open()) {
      Cursor chat = store.cursor("chat", 99);
      assertThat(chat.progress().delivery())
          .isEqualTo(new ListenerProgress.Delivery(1_798_111_014_470L, 0, true));
      assertThat(chat.spans()).singleElement().matches(span -> span.selection().forMessages());
      assertThat(store.read(chat, 9))
          .map(waiting -> waiting.event().toString())
          .containsExactly("modified /srv/sample/app.conf", "created /srv/sample/helper");

      Cursor hook = store.cursor("hook", 99);
      assertThat(hook.progress().attempts()).isEqualTo(new ListenerProgress.Attempts(1, 2_422, 1));
      assertThat(hook.progress().delivery().owed()).isEqualTo(1);
      assertThat(store.read(hook, 9))
          .map(waiting -> waiting.event().toString())
          .containsExactly("modified /srv/sample/app.conf", "modified /srv/sample/usr/bin/tool");
    }
  }

  @Test
  void theThirdFormatKeepsItsHistory() throws Exception {
    install(3);
    open().close();

    List<Event> all = history(Selection.ALL, null);
    assertThat(all).hasSize(11);
    assertThat(all.get(5).crashed()).isTrue();
    assertThat(all.get(7).packageCheck().orElseThrow().version()).contains("2");
    assertThat(all.get(9).planned()).contains("deploy");
    assertThat(all.get(10).notable()).isTrue();
    assertThat(changesWithout(Skip.PACKAGED)).containsExactly("app.conf", "index.html", "helper");
    assertThat(changesWithout(Skip.PLANNED))
        .containsExactly("app.conf", "tool", "legacy", "helper");
    try (var history = new History(folder)) {
      assertThat(history.end())
          .map(end -> end.identity() + " " + end.seq())
          .contains("5de640bb8e4c6216224696dab1e0e260 11");
    }
  }

  /** Version 1.3.0 wrote the file. */
  @Test
  void theFourthFormatOpensWhole() throws Exception {
    install(4);
    try (Store store = open()) {
      Folder tree = store.load("sample").orElseThrow().tree();
      assertThat(tree.entries()).isEqualTo(3);
      Entry conf = tree.find("/srv/sample/app.conf").orElseThrow();
      assertThat(store.copies("sample").get("/srv/sample/app.conf", conf.value()))
          .contains("port 81\n".getBytes(UTF_8));
      assertThat(heldSince(store.load("uploads").orElseThrow()))
          .containsOnlyKeys("/srv/uploads/busy");
      assertThat(store.cursor("picky", 99).progress().setAside())
          .map(ListenerProgress.SetAside::seq)
          .containsExactly(3L);
      assertThat(store.read(store.cursor("urgent", 99), 9))
          .map(waiting -> waiting.event().toString())
          .containsExactly("created /srv/sample/host.key");
    }
    assertThat(history(Selection.CHANGES, null)).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource({"1", "2", "3"})
  void anOlderFormatIsReadAsItIsAndThenTakesHeldPaths(int format) throws Exception {
    Path file = install(format);
    try (Database database = Database.read(file, true).orElseThrow()) {
      assertThat(heldSince(new Snapshots(database, time).load("sample").orElseThrow())).isEmpty();
      assertThat(new Snapshots(database, time).isForgotten("sample")).isFalse();
      assertThat(new Journal(database, seq -> {}).cursors()).containsKey("hook");
    }
    var held = new PathMap<PendingState>();
    held.put(
        "/srv/sample/busy",
        new PendingState(WaitReason.OPEN, 0, 0, 0, 0, PendingState.Origin.LIVE, List.of()));
    try (Store store = open()) {
      Folder tree = store.load("sample").orElseThrow().tree();
      store.commit(
          "sample",
          new Checkpoint(tree, new Unreported(tree, held), Map.of(), time.now(), false, Set.of()),
          new EventBatch(99, List.of()));
    }
    try (Store store = open();
        Database database = Database.read(file, true).orElseThrow()) {
      assertThat(heldSince(store.load("sample").orElseThrow()))
          .isEqualTo(Map.of("/srv/sample/busy", time.now()));
      assertThat(database.format()).isEqualTo(4);
    }
  }

  @Test
  void aMigrationThatIsCutShortLosesNothing() throws Exception {
    Path file = install(1);
    try (Database database = Database.write(file)) {
      database.script(
          "CREATE TEMP TRIGGER cut AFTER INSERT ON folders BEGIN SELECT RAISE(FAIL, 'cut short'); END");
      assertThatThrownBy(() -> Migration.run(database)).hasMessageContaining("cut short");
      assertThat(database.format()).isEqualTo(1);
    }
    try (Store store = open()) {
      assertThat(store.load("sample").orElseThrow().tree().entries()).isEqualTo(5);
    }
    assertThat(history(Selection.ALL, null)).hasSize(4);
  }

  private Path install(int format) throws IOException {
    Path file = folder.resolve("watchpot.db");
    try (InputStream fixture =
        getClass().getResourceAsStream("/dev/watchpot/state/format-" + format + ".db")) {
      Files.copy(fixture, file);
    }
    return file;
  }

  private Store open() throws IOException {
    return Store.open(folder, Scheduler.blocking(time), time, new Health(time));
  }

  private Stream<String> changesWithout(Skip skip) throws IOException {
    return history(new Selection(Set.of(), Event.Type.changes(), Set.of(skip)), null).stream()
        .map(event -> event.path().getFileName().toString());
  }

  private List<Event> history(Selection selection, String by) throws IOException {
    List<Event> events = new ArrayList<>();
    try (var history = new History(folder)) {
      history.read(
          new HistoryQuery(selection, HistoryQuery.BEGINNING, HistoryQuery.END, List.of(), by),
          0,
          json -> events.add(EventParser.event(json, folder.getFileSystem())));
    }
    return events;
  }

  /** The file has a folder in two numbered parts. */
  @Test
  void aWideFolderOfAnOlderFormatTakesNewNames() throws Exception {
    install(2);
    for (String name : List.of("0", "zz", "00")) {
      Folder now;
      try (Store store = open()) {
        Folder old = store.load("sample").orElseThrow().tree();
        now = withNameInWideFolders(old, name);
        assertThat(now).isNotSameAs(old);
        store.commit(
            "sample",
            new Checkpoint(now, Map.of(), time.now(), false),
            new EventBatch(99, List.of()));
      }
      try (Store store = open()) {
        assertThat(names(store.load("sample").orElseThrow().tree())).isEqualTo(names(now));
      }
    }
  }

  private static Folder withNameInWideFolders(Folder folder, String name) {
    var builder =
        new FolderBuilder(
            folder, folder.names().with(folder.size() > 1_000 ? Set.of(name) : Set.of()));
    for (int i : builder.subfolders()) {
      builder.setChild(i, withNameInWideFolders(builder.get(i).child(), name));
    }
    return builder.build();
  }

  private static List<String> names(Folder tree) {
    return Trees.changedFolders(null, tree).stream()
        .flatMap(one -> IntStream.range(0, one.after().size()).mapToObj(one.after().names()::name))
        .toList();
  }

  private Map<String, Instant> heldSince(Checkpoint checkpoint) {
    return checkpoint
        .unreported()
        .states()
        .entries()
        .collect(
            Collectors.toMap(
                Map.Entry::getKey,
                one -> time.now().plusNanos(one.getValue().since() - time.nanoTime())));
  }
}
