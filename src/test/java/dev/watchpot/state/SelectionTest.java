package dev.watchpot.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import dev.watchpot.base.health.Health;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SelectionTest {
  private static final PackageRun RUN =
      new PackageRun("1", Optional.of("upgraded"), Optional.empty(), true, false);
  private static final PackageCheck MATCH =
      new PackageCheck(PackageCheck.Verdict.MATCHES, Optional.of("gzip"), Optional.empty());
  private static final List<Event> EVENTS =
      List.of(
          change("plain").build(),
          change("cache/a.db").build(),
          change("cache/setuid").notable(true).build(),
          change("passwd").sensitive("accounts").build(),
          change("edited").changed(List.of("size", "mode")).build(),
          change("cache/moved").from(Path.of("/outside")).build(),
          change("upgraded").packageCheck(MATCH).packageRun(RUN).build(),
          change("restored").packageCheck(MATCH).build(),
          Event.builder(Event.Type.BORED, "w", Path.of("/cache")).build());

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      only: notable                       | setuid cache
      only: [sensitive, rights]           | passwd edited cache
      exclude: [cache/, "p*", "!passwd"]  | setuid passwd edited moved upgraded restored cache
      skip: packaged                      | plain a.db setuid passwd edited moved cache
      """)
  void theJournalGivesAListenerWhatItsKeysChoose(String keys, String names) throws Exception {
    Selection selection =
        Samples.route(folder, "type: exec\ncommand: 'true'\nevents: [modified, bored]\n" + keys)
            .selection();
    assertThat(due(selection)).containsExactly(names.split(" ", -1));
  }

  @Test
  void aMessageAlsoTakesWhatARunExplainsButHasNotAskedForIt() throws Exception {
    Selection selection =
        Samples.route(folder, "type: mail\nto: a@b\nonly: notable\nskip: packaged").selection();
    assertThat(due(selection)).containsExactly("setuid", "upgraded", "cache");
    assertThat(selection.isAskedFor(EVENTS.get(6))).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      only: urgent    | 'urgent' is not one of notable, sensitive, rights
      exclude: "a[b"  | never closes its [
      """)
  void aMistakeNamesItsRemedy(String keys, String message) {
    assertThatThrownBy(() -> Samples.route(folder, "type: mail\nto: a@b\n" + keys))
        .hasMessageContaining(message);
  }

  /** The cursor is saved and read again, as over a restart. */
  private List<String> due(Selection selection) throws IOException {
    var time = new FakeTime();
    Cursor cursor = Cursor.decode(0, Cursor.at(0).selecting(selection, 0).encode());
    try (var timers = Scheduler.background(Timekeeper.system());
        Store store = Store.open(folder.resolve("state"), timers, time, new Health(time))) {
      var batch = new EventBatch(1, EVENTS);
      store.commit("w", null, batch);
      List<String> names =
          store.read(cursor, 100).stream()
              .map(one -> one.event().path().getFileName().toString())
              .toList();
      assertThat(List.of(store.count(cursor), batch.count(selection)))
          .containsOnly((long) names.size());
      assertThat(store.read(cursor, 1)).hasSize(1);
      return names;
    }
  }

  private static Event.Builder change(String name) {
    return Samples.event(Event.Type.MODIFIED, Path.of("/", name));
  }
}
