package dev.watchpot.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.watchpot.api.Attributes;
import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import dev.watchpot.api.Stat;
import dev.watchpot.base.path.Names;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EventParserTest {
  private static final FileSystem FILES = FileSystems.getDefault();
  private static final List<String> ODD =
      List.of(
          "\"", "\\", "\n", "?", "é", "日", "😀", "\",\"root\":\"", Names.decode(new byte[] {-2}));

  private final Random random = new Random(1);

  @Test
  void everyEventComesBackAsItWasWritten() throws IOException {
    int usual = 0;
    for (int i = 0; i < 3_000; i++) {
      Event event = event();
      byte[] line = EventJson.of(event).getBytes(UTF_8);
      Event read = EventParser.event(line, FILES);
      assertThat(EventJson.of(read)).isEqualTo(EventJson.of(event));
      assertThat(read.path()).isEqualTo(event.path());
      assertThat(read.from()).isEqualTo(event.from());
      assertThat(read.before()).isEqualTo(event.before());
      assertThat(read.after()).isEqualTo(event.after());
      usual += UsualEvent.read(line, FILES) == null ? 0 : 1;
    }
    assertThat(usual).as("both ways of reading are tried").isBetween(1_000, 2_900);
  }

  @Test
  void theFieldsMayComeInAnyOrder() throws IOException {
    for (int i = 0; i < 1_000; i++) {
      String json = EventJson.of(event());
      Map<String, Object> fields = new LinkedHashMap<>(Json.parse(json.getBytes(UTF_8)).fields());
      String moved = List.copyOf(fields.keySet()).get(random.nextInt(fields.size()));
      fields.put(moved, fields.remove(moved));
      assertThat(EventJson.of(EventParser.event(new Json(fields), FILES))).isEqualTo(json);
    }
  }

  @Test
  void aLineThatIsCutShortIsRefused() {
    byte[] line =
        EventJson.of(Samples.created("/a").toBuilder().offline(true).build()).getBytes(UTF_8);
    for (int length = 0; length < line.length; length++) {
      byte[] cut = Arrays.copyOf(line, length);
      assertThatIOException().isThrownBy(() -> EventParser.event(cut, FILES));
    }
  }

  @Test
  void timesAreWrittenAsJavaWritesThem() {
    var format =
        DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSSSSSSS'Z'").withZone(ZoneOffset.UTC);
    for (int i = 0; i < 3_000; i++) {
      Instant time = time();
      assertThat(UtcTime.nanos(time)).isEqualTo(format.format(time));
      assertThat(UtcTime.millis(time)).isEqualTo(format.format(time).substring(0, 23) + "Z");
    }
  }

  Event event() {
    Event.Builder event =
        Event.builder(Event.Type.values()[random.nextInt(1, 8)], "w", Names.path("/" + name()))
            .id("id-" + random.nextInt())
            .time(time())
            .host("web1")
            .warning(random.nextBoolean())
            .path(Names.path("/" + name()))
            .offline(random.nextBoolean());
    maybe(() -> event.from(Names.path("/" + name())));
    maybe(() -> event.kind(Event.Kind.values()[random.nextInt(4)]));
    maybe(() -> event.inode(random.nextLong()));
    maybe(() -> event.changed(List.of("size", "mtime")));
    maybe(() -> event.before(stat()).attributesBefore(attributes()));
    maybe(() -> event.after(stat()).attributesAfter(attributes()));
    maybe(() -> event.diff("-a\n+" + name()).planned(name()).notable(true));
    maybe(
        () ->
            event
                .sensitive("accounts")
                .packageRun(
                    new PackageRun(
                        "1", Optional.of("upgraded"), Optional.of("links"), true, true)));
    maybe(
        () ->
            event.packageCheck(
                new PackageCheck(
                    PackageCheck.Verdict.DIFFERS, Optional.of("gzip"), Optional.empty())));
    return event.build();
  }

  private Stat stat() {
    return new Stat(
        isRare() ? random.nextLong() : random.nextInt(1_000),
        time(),
        time(),
        random.nextInt(1 << 12),
        random.nextLong(1L << 32),
        0,
        random.nextBoolean() ? "ab" : null,
        random.nextBoolean() ? name() : null);
  }

  private Attributes attributes() {
    return new Attributes(
        random.nextBoolean() ? name() : null,
        random.nextBoolean() ? name() : null,
        isRare() ? List.of("user:a:r--") : List.of(),
        isRare() ? "cap_net_raw=ep" : null,
        List.of(),
        isRare() ? Map.of(name(), "cd") : Map.of());
  }

  private Instant time() {
    return Instant.ofEpochSecond(
        random.nextLong(-30_000_000_000L, 250_000_000_000L),
        random.nextInt(1_000_000_000) >> random.nextInt(30));
  }

  private String name() {
    return "n" + (random.nextInt(8) == 0 ? ODD.get(random.nextInt(ODD.size())) : "");
  }

  private boolean isRare() {
    return random.nextInt(20) == 0;
  }

  private void maybe(Runnable step) {
    if (random.nextBoolean()) {
      step.run();
    }
  }
}
