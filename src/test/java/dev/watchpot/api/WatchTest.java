package dev.watchpot.api;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.testing.FakeTime;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WatchTest {
  private static final Path ROOT = Path.of("/w");

  @Test
  void pathsAreMadeAbsoluteAndCountOnce() {
    assertThat(Watch.of(Path.of("/w/a/.."), ROOT, Path.of("here")).build().paths())
        .containsExactly(ROOT, Path.of("here").toAbsolutePath());
  }

  @Test
  void aWatchNeedsPathsOfOneFileSystem() {
    assertThatThrownBy(Watch::of).hasMessageContaining("at least one path");
    assertThatThrownBy(() -> Watch.of(ROOT, new FakeTime().newFileSystem().getPath("/w")))
        .hasMessageContaining("one FileSystem");
  }

  @Test
  void aBuilderThatIsUsedAgainChangesNoEarlierWatch() {
    Watch.Builder builder = Watch.of(ROOT).maxDepth(2);
    Watch first = builder.build();

    assertThat(builder.build()).isEqualTo(first).hasSameHashCodeAs(first);
    assertThat(builder.maxDepth(3).build()).isNotEqualTo(first);
    assertThat(first.maxDepth()).isEqualTo(2);
  }

  @Test
  void valuesThatMakeNoSenseAreRefused() {
    refuses(watch -> watch.name(" "), "a name");
    refuses(watch -> watch.boredHours("nonsense"), "names no hours");
    refuses(watch -> watch.include("ok", "[a"), "never closes");
    refuses(watch -> watch.exclude("!{a"), "never closes");
    refuses(watch -> watch.maxDepth(0), "1 or more");
    refuses(watch -> watch.interval(ofMillis(9)), "10ms or more");
    refuses(watch -> watch.settle(ofMillis(-1)), "0ms or more");
    refuses(watch -> watch.boredMinSize(-1), "0 or more");
    refuses(watch -> watch.boredUnless(), "one or more");
    refuses(watch -> watch.boredUnless(Event.Type.HEARTBEAT), "one or more");
    assertThat(Watch.of(ROOT).interval(ofMillis(10)).build().interval()).hasMillis(10);
  }

  @Test
  void everySetterRefusesNull() {
    List<Method> setters =
        Stream.of(Watch.Builder.class.getDeclaredMethods())
            .filter(
                method ->
                    Modifier.isPublic(method.getModifiers())
                        && method.getParameterCount() == 1
                        && !method.getParameterTypes()[0].isPrimitive())
            .toList();

    assertThat(setters)
        .hasSizeGreaterThan(10)
        .allSatisfy(
            setter ->
                assertThatThrownBy(
                        () -> setter.invoke(Watch.of(ROOT), (Object) null), setter.getName())
                    .hasCauseInstanceOf(NullPointerException.class));
  }

  private static void refuses(UnaryOperator<Watch.Builder> setting, String words) {
    assertThatThrownBy(() -> setting.apply(Watch.of(ROOT)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(words);
  }
}
