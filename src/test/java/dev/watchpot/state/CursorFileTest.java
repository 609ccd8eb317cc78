package dev.watchpot.state;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.base.health.Health;
import dev.watchpot.format.Json;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Samples;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.snapshot.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CursorFileTest {
  private final FakeTime time = new FakeTime();
  private final List<String> printed = new ArrayList<>();
  @TempDir Path folder;

  @Test
  void theCursorMovesOnlyWhenItIsSaved() throws IOException {
    append("state", "/a");
    try (var history = new History(folder.resolve("state"))) {
      new CursorFile(cursor()).read(history, everything(), json -> {});
    }
    read("state");
    append("state", "/b");
    assertThat(read("state")).isEmpty();
    read("state");
    assertThat(printed).containsExactly("/a", "/b");
  }

  @Test
  void prunedEventsAreCountedOnce() throws Exception {
    append("state", "/a");
    read("state");
    append("state", "/b", "/c", "/d");
    change("DELETE FROM events WHERE seq < 4");
    assertThat(read("state")).contains("dropped 2 events unread");
    assertThat(read("state")).isEmpty();
    assertThat(printed).containsExactly("/a", "/d");
  }

  @Test
  void aFileThatDoesNotFitIsRefusedAndLeftAlone() throws Exception {
    append("state", "/a", "/b");
    append("other", "/a", "/b");
    read("state");
    String text = Files.readString(cursor());
    assertThatThrownBy(() -> read("other")).hasMessageContaining("from another state folder");

    change("DROP TABLE identity");
    assertThatThrownBy(() -> read("state")).hasMessageContaining("restart the daemon");
    assertThat(cursor()).hasContent(text);
    Files.writeString(cursor(), text.strip());
    assertThatThrownBy(() -> read("other")).hasMessageContaining("is damaged");
    assertThatThrownBy(() -> new CursorFile(folder)).hasMessageContaining("name a plain file");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/x", "/x /y", "/x /y /z"})
  void afterARestoreNoNewEventIsSkipped(String paths) throws Exception {
    append("state", "/a");
    append("state", "/b", "/c");
    read("state");
    change("DELETE FROM events WHERE seq > 1; DELETE FROM cursors");
    append("state", paths.split(" ", -1));
    assertThat(read("state")).contains("restored");
    assertThat(String.join(" ", printed)).isEqualTo("/a /b /c " + paths);
    assertThat(read("state")).isEmpty();
  }

  private void change(String sql) throws Exception {
    try (Database database = Database.write(History.existing(folder.resolve("state")))) {
      database.script(sql);
    }
  }

  private String read(String state) throws IOException {
    var cursor = new CursorFile(cursor());
    try (var history = new History(folder.resolve(state))) {
      Optional<String> warning =
          cursor.read(
              history,
              everything(),
              json -> printed.add(Json.parse(json).text("path").orElseThrow()));
      cursor.save();
      return warning.orElse("");
    }
  }

  private void append(String state, String... paths) throws IOException {
    time.advance(ofSeconds(1));
    try (Store store =
        Store.open(folder.resolve(state), Scheduler.blocking(time), time, new Health(time))) {
      store.commit(
          "w",
          new Checkpoint(Folder.unknown(), Map.of(), time.now(), false),
          new EventBatch(
              store.head() + 1,
              Stream.of(paths)
                  .map(path -> Samples.created(path).toBuilder().time(time.now()).build())
                  .toList()));
    }
  }

  private Path cursor() {
    return folder.resolve("cursor");
  }

  private static HistoryQuery everything() {
    return new HistoryQuery(
        Selection.ALL, HistoryQuery.BEGINNING, HistoryQuery.END, List.of(), null);
  }
}
