package dev.watchpot.watch.scan;

import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Shell;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.NameList;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The shortcuts of a first walk and of an idle one. They must save calls, and miss nothing. */
class FolderReaderTest {
  private final Source source = Source.of(FileSystems.getDefault());
  private final FakeTime muchLater = new FakeTime();
  private Path w;

  @BeforeEach
  void makeFiles(@TempDir Path home) throws IOException {
    w = Files.createDirectory(home.resolve("w"));
    Shell.sh(w, "touch {10..99} ../old; until touch ../new; [ ../new -nt ../old ]; do :; done");
    muchLater.advance(ofDays(36_500));
  }

  @Test
  void attributesAreKnownFromTheFirstSweepOn() throws IOException {
    for (String name : List.of("10", "41", "42", "50", "99")) {
      Files.setAttribute(w.resolve(name), "user:note", new byte[] {1});
    }
    Folder tree = new Sweeps(Watch.of(w), source, muchLater).tree();
    assertThat(entry(tree, "").child().names().size()).isEqualTo(90);
    for (int name = 10; name <= 99; name++) {
      assertThat(entry(tree, "/" + name).attributes().values().containsKey("user.note"))
          .as("file %d", name)
          .isEqualTo(List.of(10, 41, 42, 50, 99).contains(name));
    }
  }

  @Test
  void theWalkLeavesAFileAloneWhoseCtimeMightHideAChange() throws Exception {
    var atOnce = new FakeTime();
    atOnce.advance(Duration.between(atOnce.now(), Files.getLastModifiedTime(w).toInstant()));
    assertThat(entry(walk(atOnce), "/99").attributes()).isNull();
    assertThat(entry(walk(muchLater), "/99").attributes()).isEqualTo(ExtendedAttributes.NONE);
  }

  /** A second write in the same tick would else go unseen. */
  @Test
  void aFirstWalkWaitsUntilTheTickOfANewFileIsOver() throws Exception {
    var atOnce = new FakeTime();
    atOnce.jump(
        Duration.between(atOnce.now(), Files.getLastModifiedTime(w.resolve("99")).toInstant()));
    Watch watch = Watch.of(w.resolve("*")).build();

    new Scanner(watch, Scope.of(watch, List.of()), source, new WorkerPool(), Hints.NONE, atOnce)
        .sweep(Folder.unknown());

    assertThat(atOnce.elapsed()).isPositive();
  }

  @Test
  void patternsStillApply() {
    var sweeps = new Sweeps(Watch.of(w).exclude("1*"), source, muchLater);
    Shell.sh(w, "echo x >10; echo x >20");
    assertThat(sweeps.next()).containsExactly("modified 20");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "*.tmp"})
  void aFirstWalkAndAnIdleOneMakeNoSingleCallForAFile(String exclude) {
    Shell.sh(
        w,
        "mkdir leaf empty; touch leaf/{a,b} leaf/{10..39}; until touch ../new; [ ../new -nt leaf ]; do :; done");
    Shell.needs(
        source.isNative()
            && source.mounts().holding(w.toString()).traits().has(Trait.FOLDER_STAMPS),
        "statx, and a temp folder on a local disk");
    List<String> calls = new CopyOnWriteArrayList<>();
    var sweeps =
        new Sweeps(
            exclude.isEmpty() ? Watch.of(w) : Watch.of(w).exclude(exclude),
            noting(Source.class, source, calls),
            muchLater);
    assertThat(calls).filteredOn(call -> call.matches("(stat|attributes) (\\d\\d|a|b)")).isEmpty();

    calls.clear();
    assertThat(sweeps.next()).isEmpty();

    assertThat(calls)
        .contains("open " + w)
        .noneMatch(call -> call.matches("stat \\d\\d|.*(leaf|empty)"));
  }

  @ParameterizedTest
  @CsvSource({
    "echo x >10, modified 10",
    "echo x >41, modified 41",
    "echo x >42, modified 42",
    "chmod 600 99, attributes 99",
    "rm 50, deleted 50",
    "echo x >leaf/b, modified leaf/b",
    "touch leaf/c, created leaf/c",
    "touch empty/c, created empty/c",
    "echo x >full/32, modified full/32",
    "echo x >over/33, modified over/33",
    "echo x >branch/leaf/a, modified branch/leaf/a"
  })
  void anIdleWalkMissesNothing(String script, String event) {
    Shell.sh(
        w,
        "mkdir -p leaf empty full over branch/leaf; touch leaf/{a,b} full/{01..32} over/{01..33} branch/leaf/a ../old; until touch ../new; [ ../new -nt ../old ]; do :; done");
    var sweeps = new Sweeps(Watch.of(w), source, muchLater);
    Shell.sh(w, script);

    assertThat(sweeps.next()).containsExactly(event);
  }

  /** Wraps a source and its nodes, so that each call is noted with the name that it is about. */
  private static <T> T noting(Class<T> type, T real, List<String> calls) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              Object first = arguments == null ? "" : arguments[0];
              calls.add(
                  method.getName()
                      + " "
                      + (first instanceof NameList names ? names.name((int) arguments[1]) : first));
              try {
                Object answer = method.invoke(real, arguments);
                return answer instanceof Source.Node node
                    ? noting(Source.Node.class, node, calls)
                    : answer;
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }

  private Folder walk(Timekeeper time) throws InterruptedException {
    Watch watch = Watch.of(w).build();
    return new Scanner(
            watch, Scope.of(watch, List.of()), source, new WorkerPool(), Hints.NONE, time)
        .sweep(Folder.unknown())
        .tree();
  }

  private Entry entry(Folder tree, String below) {
    return tree.find(w + below).orElseThrow();
  }
}
