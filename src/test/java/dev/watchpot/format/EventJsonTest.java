package dev.watchpot.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.api.Stat;
import dev.watchpot.base.path.Names;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class EventJsonTest {
  @Test
  void leavesOutWhatDoesNotApply() {
    assertThat(EventJson.of(Samples.created("/a")))
        .isEqualTo(
            """
            {"id":"id-1","time":"2026-12-21T12:00:00.000Z","level":"INFO","host":"web1","watch":"w",\
            "event":"created","path":"/a","root":"/","kind":"file","after":{"size":1,\
            "mtime":"2026-12-21T12:00:00.000000000Z","ctime":"2026-12-21T12:00:00.000000000Z",\
            "mode":"0644","uid":0,"gid":0}}""");
  }

  @Test
  void anEventComesBackWholeWithItsExactNames() throws IOException {
    Path odd = Names.path("/a" + Names.decode(new byte[] {-2}));
    var ancient =
        new Stat(
            2,
            Instant.parse("-40000-01-01T00:00:00Z"),
            Instant.EPOCH,
            0b100_111_000_000,
            4_000_000_000L,
            1,
            "ab",
            "to");
    Event event =
        Samples.event(Event.Type.MOVED, odd)
            .from(odd.resolve("\"\n"))
            .changed(List.of("size"))
            .before(ancient)
            .after(Samples.stat(3))
            .diff("-a\n")
            .reason("why")
            .detail("more")
            .offline(true)
            .warning(true)
            .entries(1)
            .sweeps(2)
            .sweepTime(ofMillis(3))
            .build();
    String json = EventJson.of(event);
    assertThat(json).contains("\"path_base64\":\"L2H+\"", "from_base64").doesNotContain("\n");
    Event read = EventParser.event(json.getBytes(UTF_8), FileSystems.getDefault());
    assertThat(EventJson.of(read)).isEqualTo(json);
    assertThat(read.path()).isEqualTo(odd);
    assertThat(read.before()).contains(ancient);
  }
}
