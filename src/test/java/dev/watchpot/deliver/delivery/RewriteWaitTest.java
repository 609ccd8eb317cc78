package dev.watchpot.deliver.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.Event;
import dev.watchpot.api.Stat;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.Selection;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Logged;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.commons.io.function.Uncheck;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RewriteWaitTest {
  @RegisterExtension final Logged logged = new Logged();
  private final FakeTime time = new FakeTime();
  private final Health health = new Health(time);
  private final Scheduler timers = Scheduler.blocking(time);
  private final FileSystem files = time.newFileSystem();
  private final List<String> got = new ArrayList<>();
  private Courier courier;

  @ParameterizedTest
  @CsvSource({"CONTENT, MODIFIED", "GROWTH, MODIFIED", "STAT, CREATED"})
  void aFileThatMayGetNoLaterEventIsHandedOverOnceItIsWholeAgain(
      Watch.Compare compare, Event.Type wanted) throws Exception {
    Event event = written(files.getPath("/f"), "whole");
    write(event.path(), "w");
    timers.after(ofMillis(1_900), () -> write(event.path(), "whole"));

    deliver(compare, wanted, event);

    assertThat(got).containsExactly("whole");
    assertThat(logged.lines()).isEmpty();
  }

  @Test
  void aFileThatGetsALaterEventOrHasGoneIsSkipped() throws Exception {
    Event rewritten = written(files.getPath("/rewritten"), "whole");
    Event gone = written(files.getPath("/gone"), "gone");
    write(rewritten.path(), "w");
    Files.delete(gone.path());

    deliver(
        Watch.Compare.STAT,
        Event.Type.MODIFIED,
        rewritten,
        gone,
        written(files.getPath("/same"), "same"));

    assertThat(got).containsExactly("same");
  }

  @Test
  void aFileThatStaysOpenIsGivenUpAtTheTimeout(@TempDir Path home) throws Exception {
    Event open = written(home.resolve("open"), "whole");
    try (var writer = Files.newOutputStream(open.path())) {
      writer.write("half".getBytes(UTF_8));
      Files.setLastModifiedTime(open.path(), FileTime.from(time.now().minusSeconds(60)));

      deliver(
          Watch.Compare.CONTENT,
          Event.Type.MODIFIED,
          written(home.resolve("a"), "a"),
          open,
          written(home.resolve("b"), "b"));
    }

    assertThat(got).containsExactly("a", "b");
    assertThat(time.elapsed()).isBetween(ofSeconds(30), ofSeconds(31));
    assertThat(logged.lines())
        .singleElement()
        .asString()
        .startsWith("ERROR listener x gave up on 1 event")
        .contains("/open (id");
    assertThat(courier.status().givenUp()).isEqualTo(1);
  }

  private void deliver(Watch.Compare compare, Event.Type wanted, Event... events) throws Exception {
    Watch watch =
        Watch.of(files.getPath("/"))
            .name("w")
            .compare(compare)
            .waitForClose(true)
            .settle(ofSeconds(2))
            .build();
    BatchListener listener =
        batch -> {
          for (Event event : batch) {
            got.add(Files.readString(event.path()));
          }
        };
    var route =
        new Route(
            "x",
            listener,
            Selection.ALL,
            true,
            ofSeconds(30),
            Duration.ZERO,
            Filter.of(true, List.of(watch), Set.of(wanted), Set.of()),
            Waits.NONE,
            false);
    courier =
        Uncheck.get(
            () -> Courier.start(route, 0, timers, new Courier.Shared(null, timers, health, time)));
    courier.offer(new EventBatch(1, List.of(events)));
    timers.awaitAll();
  }

  private static Event written(Path file, String text) throws IOException {
    Instant mtime = Files.getLastModifiedTime(write(file, text)).toInstant();
    return Samples.event(Event.Type.CREATED, file)
        .id(file.toString())
        .after(new Stat(text.length(), mtime, mtime, 0, 0, 0, null, null))
        .build();
  }

  private static Path write(Path file, String text) {
    try {
      return Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
