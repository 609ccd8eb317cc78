package dev.watchpot.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Attributes;
import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import dev.watchpot.api.Stat;
import dev.watchpot.base.path.Names;
import dev.watchpot.testing.Released;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class ReleasedFieldsTest {
  @Test
  void jsonKeepsItsFieldsAndTheirTypes() throws IOException {
    String raw = Names.decode(new byte[] {'/', (byte) 0xFF, '.', 'e'});
    var stat = new Stat(1, Instant.EPOCH, Instant.EPOCH, 06000, 0, 0, "00", raw);
    var more = new Attributes("o", "g", List.of("a"), "c", List.of("f"), Map.of("NAME", "00"));
    Event event =
        Event.builder(Event.Type.MOVED, "w", Names.path(raw))
            .from(Names.path(raw))
            .kind(Event.Kind.FILE)
            .inode(1)
            .changed(List.of("size"))
            .before(stat)
            .after(stat)
            .attributesBefore(more)
            .attributesAfter(more)
            .by(
                List.of(
                    Authors.parse(
                        Json.of(
                            "pid",
                            1,
                            "name",
                            "n",
                            "program",
                            "/p",
                            "uid",
                            0,
                            "user",
                            "u",
                            "login_uid",
                            1,
                            "login",
                            "l",
                            "unit",
                            "u",
                            "parents",
                            List.of("p"),
                            "parent_programs",
                            List.of("/p")))))
            .heartbeat(Duration.ZERO)
            .problems(List.of("p"))
            .diff("d")
            .byComplete(true)
            .offline(true)
            .downSince(Instant.EPOCH)
            .crashed(true)
            .notable(true)
            .planned("p")
            .sensitive("accounts")
            .packageRun(
                new PackageRun("1", Optional.of("upgraded"), Optional.of("links"), true, true))
            .packageCheck(
                new PackageCheck(PackageCheck.Verdict.MATCHES, Optional.of("n"), Optional.of("v")))
            .reason("r")
            .detail("d")
            .entries(1)
            .sweeps(1)
            .sweepTime(Duration.ZERO)
            .build();
    Set<String> fields = new TreeSet<>(Samples.fields(EventJson.of(event)));
    fields.addAll(Samples.fields(EventJson.message(Instant.EPOCH, "INFO", "m")));
    Samples.fields(Ecs.of(event)).stream()
        .filter(field -> !field.startsWith("/watchpot/"))
        .forEach(field -> fields.add("ecs " + field));
    Released.assertKept("fields.txt", fields);
    assertThat(Ecs.plain(Json.parse(Ecs.of(event).getBytes(UTF_8))))
        .isEqualTo(Json.parse(EventJson.of(event).getBytes(UTF_8)));
  }
}
