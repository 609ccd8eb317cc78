package dev.watchpot.shipped;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Slow;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Memory follows the tree, and not the number of events. */
@Slow
class SmallHeapIT extends OnDisk {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "settle: 2s | state-dir: state",
        "compare: content | state-dir: state",
        "compare: content | listeners: {slow: {type: exec, command: sleep 1}}"
      })
  void aHugeFolderIsMoved(String keys, String rest) throws Exception {
    sh("mkdir d; cd d; seq -f file-%06g.txt 100000 | xargs touch");
    Program run = startSmall(config(keys, rest));
    sh("mv d e");
    run.awaitLine(0, line -> line.contains("file-100000.txt"), ofMinutes(2));
    assertThat(run.lines()).filteredOn(line -> line.contains("] moved ")).hasSize(100_001);
    sh("touch next");
    run.awaitLine("/next");
  }

  @ParameterizedTest
  @ValueSource(strings = {"state-dir: state", ""})
  void moreTextIsEditedThanTheHeapHolds(String rest) throws Exception {
    sh("for n in {100..499}; do seq -f '%0199g' 1000 >$n; done");
    Program run = startSmall(config("diff: all", rest));
    run.freeze();
    sh("for n in {100..499}; do seq -f '%0199g' 1001 1100 >>$n; done");
    run.signal("CONT");
    // A sweep that was under way splits them.
    await()
        .atMost(ofMinutes(2))
        .until(
            () -> run.lines().stream().filter(line -> line.contains("] modified ")).count() == 400);
    sh("touch next");
    run.awaitLine("/next");
  }

  private Program startSmall(Path config) throws IOException {
    ProcessBuilder command = Program.command("run", "-c", config);
    command.environment().put("WATCHPOT_JAVA_OPTS", "-Xmx64m");
    Program run = launch(command);
    run.awaitLine(0, line -> line.contains("watching"), ofMinutes(2));
    return run;
  }
}
