package dev.watchpot.api;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.Samples;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class EventTest {
  private static final Path ROOT = Path.of("/w");

  @Test
  void aCopyKeepsEveryValue() throws ReflectiveOperationException {
    var owned = new Attributes("me", "us", List.of(), null, List.of(), Map.of());
    Event event =
        Samples.event(Event.Type.MOVED, ROOT.resolve("b"))
            .from(ROOT.resolve("a"))
            .changed(List.of("size"))
            .before(Samples.stat(1))
            .after(Samples.stat(2))
            .attributesBefore(owned)
            .attributesAfter(owned)
            .heartbeat(ofSeconds(1))
            .diff("diff")
            .offline(true)
            .notable(true)
            .planned("label")
            .sensitive("accounts")
            .packageRun(
                new PackageRun("1", Optional.of("upgraded"), Optional.of("links"), true, true))
            .packageCheck(
                new PackageCheck(PackageCheck.Verdict.UNOWNED, Optional.empty(), Optional.empty()))
            .reason("reason")
            .detail("detail")
            .warning(true)
            .inode(6)
            .downSince(Instant.EPOCH)
            .problems(List.of("problem"))
            .entries(3)
            .sweeps(4)
            .sweepTime(ofSeconds(5))
            .build();
    Event copy = event.toBuilder().build();

    for (Method getter : Event.class.getDeclaredMethods()) {
      if (getter.getParameterCount() == 0 && getter.getReturnType() != Event.Builder.class) {
        assertThat(getter.invoke(copy))
            .as(getter.getName())
            .isEqualTo(getter.invoke(event))
            .isNotEqualTo(Optional.empty());
      }
    }
    assertThat(copy).hasToString("moved /w/a -> /w/b");
  }

  @Test
  void nothingChangesAnEventOnceItIsBuilt() {
    List<String> changed = new ArrayList<>(List.of("size"));
    Event.Builder builder = Event.builder(Event.Type.MODIFIED, "w", ROOT).id("1").changed(changed);
    Event event = builder.build();

    changed.clear();
    builder.id("2");
    event.toBuilder().id("3");

    assertThat(event.id()).isEqualTo("1");
    assertThat(event.changed()).containsExactly("size");
    assertThat(event.path()).isEqualTo(ROOT);
  }

  @Test
  void fiveTypesAreChanges() {
    assertThat(Event.Type.values())
        .filteredOn(Event.Type::isChange)
        .containsExactlyElementsOf(Event.Type.changes())
        .extracting(Enum::name)
        .containsExactly("CREATED", "DELETED", "MODIFIED", "ATTRIBUTES", "MOVED");
  }
}
