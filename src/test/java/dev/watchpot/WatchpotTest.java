package dev.watchpot;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import com.google.common.jimfs.Jimfs;
import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.api.Watch;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Logged;
import dev.watchpot.testing.Samples;
import dev.watchpot.testing.Shell;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.apache.commons.io.monitor.FileAlterationListenerAdaptor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class WatchpotTest {
  @RegisterExtension final Logged logged = new Logged();
  private final List<String> heard = new CopyOnWriteArrayList<>();
  @TempDir Path w;

  @Test
  void aListenerThatThrowsOrHangsStopsNoOther() throws Exception {
    var release = new CountDownLatch(1);
    try (var watchpot =
        Watchpot.builder()
            .watch(Watch.of(w).interval(ofMillis(10)).build())
            .listener("throws", Event.Type.changes(), event -> Integer.parseInt("x"))
            .listener("hangs", Event.Type.changes(), event -> release.await())
            .listener("fine", Event.Type.changes(), event -> heard.add(event.toString()))
            .start()) {
      for (String name : List.of("a", "b")) {
        Path file = Files.createFile(w.resolve(name));
        await().until(() -> heard.contains("created " + file));
      }
      await()
          .until(
              () ->
                  logged.lines().stream()
                          .filter(line -> line.startsWith("ERROR listener throws gave up"))
                          .count()
                      == 2);
      release.countDown();
    }
  }

  @Test
  void catchesUpFromSavedStateInsideTheWatchedFolder() throws Exception {
    Watchpot.Builder builder =
        Watchpot.builder()
            .stateDir(w.resolve("state"))
            .watch(Watch.of(w).boredAfter(ofMillis(10)).build())
            .listener(
                "mine", Event.Type.changes(), event -> heard.add(event + " " + event.offline()));
    builder.start().await();
    Path file = Files.createFile(w.resolve("f"));
    builder.start().await();
    builder.start().await();
    assertThat(heard).containsExactly("created " + file + " true");
  }

  @Test
  void aTreeAThousandLevelsDeepIsSavedAndLoaded() throws Exception {
    Shell.sh(w, "mkdir -p " + "d/".repeat(1_100));
    Watchpot.Builder builder =
        Watchpot.builder()
            .stateDir(w.resolve("state"))
            .watch(Watch.of(w).boredAfter(ofMillis(10)).build())
            .listener("mine", Set.of(Event.Type.DELETED), event -> heard.add(event.id()));
    builder.start().await();
    Shell.sh(w, "rm -r d");
    builder.start().await();
    assertThat(heard).hasSize(1_100).doesNotHaveDuplicates();
  }

  @Test
  void aListenerMayCloseIt() throws Exception {
    var started = new CompletableFuture<Watchpot>();
    Path folder = Files.createDirectory(new FakeTime().newFileSystem().getPath("/w"));
    started.complete(
        Watchpot.start(
            Watch.of(folder).interval(ofMillis(10)).build(), event -> started.get().close()));
    Files.createFile(folder.resolve("f"));
    started.get().await();
    assertThat(logged.lines()).isEmpty();
  }

  @Test
  void aCommonsIoListenerHearsOfAMoveInItsOwnTerms() throws Exception {
    var theirs =
        new FileAlterationListenerAdaptor() {
          @Override
          public void onFileCreate(File file) {
            heard.add("create " + file);
          }

          @Override
          public void onFileDelete(File file) {
            heard.add("delete " + file);
          }
        };
    Watchpot.adapt(theirs)
        .onEvent(Samples.event(Event.Type.MOVED, Path.of("/b")).from(Path.of("/a")).build());
    assertThat(heard).containsExactly("delete /a", "create /b");
  }

  @Test
  void twoWatchesNeedTwoNames() {
    Watch watch = Watch.of(w).build();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Watchpot.builder().watch(watch).watch(watch))
        .withMessageContaining("name");
  }

  @Test
  void sweepReturnsWhenAllIsDeliveredEvenAfterAFailure() throws Exception {
    Path folder = Files.createDirectory(Jimfs.newFileSystem().getPath("/w"));
    Listener listener =
        event -> {
          heard.add(event.toString());
          Integer.parseInt(event.path().getFileName().toString());
        };
    try (var watchpot =
        Watchpot.start(Watch.of(folder).interval(Duration.ofHours(1)).build(), listener)) {
      for (int round = 0; round < 20; round++) {
        Files.createFile(folder.resolve("-x" + round));
        Files.createFile(folder.resolve("" + round));
        watchpot.sweep();
        assertThat(heard).hasSize(2 * round + 2);
      }
      assertThat(watchpot.await(Duration.ZERO)).isFalse();
      watchpot.close();
      watchpot.sweep();
      assertThat(watchpot.await(Duration.ofMinutes(1))).isTrue();
    }
    assertThat(logged.lines())
        .anyMatch(line -> line.contains("listener listener threw an exception"));
  }
}
