package dev.watchpot.engine;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.deliver.delivery.Courier;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.Forgetting;
import dev.watchpot.state.Retention;
import dev.watchpot.state.Selection;
import dev.watchpot.testing.FakeTime;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EngineTest {
  private final FileSystem files = new FakeTime().newFileSystem();
  private final List<Path> heard = new CopyOnWriteArrayList<>();
  @TempDir Path home;

  @Test
  void aPlanThatFailsAtItsListenersLeavesTheOldOneInForce() throws Exception {
    Path w = Files.createDirectory(files.getPath("/w"));
    List<Event> logged = new CopyOnWriteArrayList<>();
    try (var engine =
        new Engine(
            home, logged::addAll, false, new Health(Timekeeper.system()), Timekeeper.system())) {
      Watch watch = Watch.of(w).interval(ofMillis(10)).build();
      engine.apply(plan(watch, "old"));
      engine.awaitWatching(ofMinutes(1));
      sql("ALTER TABLE events RENAME TO away");
      assertThatThrownBy(
              () ->
                  engine.apply(
                      plan(Watch.of(w).maxDepth(1).build(), "new"), () -> logged.add(null)))
          .isInstanceOf(IOException.class);
      sql("ALTER TABLE away RENAME TO events");
      engine.awaitWatching(ofMinutes(1));
      Path file = Files.createFile(w.resolve("f"));
      await().until(() -> !heard.isEmpty());
      assertThat(heard).as("in the watch's own file system").containsExactly(file);
      assertThat(logged).doesNotContainNull();
      assertThat(engine.report().watches()).map(Report.OfWatch::watch).containsExactly(watch);
      assertThat(engine.report().listeners()).map(Courier.Status::name).containsExactly("old");
    }
  }

  @Test
  void aRenamedWatchLeavesTheHeap() throws Exception {
    Path w = Files.createDirectory(files.getPath("/w"));
    try (var engine =
        new Engine(
            home, EventLog.NONE, false, new Health(Timekeeper.system()), Timekeeper.system())) {
      engine.apply(plan(Watch.of(w).name("a").build(), "x"));
      engine.awaitWatching(ofMinutes(1));
      var scope = new WeakReference<>(engine.report().watches().get(0).scope());
      engine.apply(plan(Watch.of(w).name("b").build(), "x"));
      await()
          .until(
              () -> {
                System.gc();
                return scope.get() == null;
              });
    }
  }

  @Test
  void whatIsForgottenIsNotReportedAsExisting() throws Exception {
    Path w = Files.createDirectory(files.getPath("/w"));
    Path file = Files.createFile(w.resolve("f"));
    Plan plan = plan(Watch.of(w).name("w").reportExisting(true).build(), "x");
    List<Event> logged = new CopyOnWriteArrayList<>();
    for (int start = 0; start < 2; start++) {
      try (var engine =
          new Engine(
              home, logged::addAll, false, new Health(Timekeeper.system()), Timekeeper.system())) {
        engine.apply(plan);
        engine.awaitWatching(ofMinutes(1));
        engine.forget("w", null);
        engine.awaitWatching(ofMinutes(1));
      }
      Forgetting.forget(home, "w", null);
    }
    assertThat(logged)
        .filteredOn(event -> event.type().isChange())
        .map(Event::path)
        .containsExactly(file);
  }

  private Plan plan(Watch watch, String listener) {
    var route =
        new Route(
            listener,
            event -> heard.add(event.path()),
            Selection.CHANGES,
            false,
            ofMinutes(1),
            Watch.NEVER);
    return new Plan(List.of(watch), List.of(route), List.of(), Retention.DEFAULT, null);
  }

  private void sql(String change) throws SQLException {
    try (var database = DriverManager.getConnection("jdbc:sqlite:" + home.resolve("watchpot.db"));
        var statement = database.createStatement()) {
      statement.executeUpdate(change);
    }
  }
}
