package dev.watchpot.testing;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.watchpot.base.path.Names;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Other programs, for tests on a real disk. */
public final class Shell {
  /** The system property that adds the slow tests, and lets no test be skipped. */
  static final String ALL_TESTS = "allTests";

  /** How a program ended. */
  public record Result(int status, String out, String err) {}

  private Shell() {}

  /** Runs a script that must succeed, and returns its output. */
  public static String sh(Path folder, String script) {
    Result result = call(new ProcessBuilder("bash", "-ec", script).directory(folder.toFile()));
    assertThat(result.status()).as("%s%n%s%s", script, result.out(), result.err()).isZero();
    return result.out();
  }

  public static Result call(ProcessBuilder command) {
    try {
      Path out = Files.createTempFile("watchpot-test", ".out");
      Path err = Files.createTempFile("watchpot-test", ".err");
      Process process = command.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
      try {
        process.getOutputStream().close();
        assertThat(process.waitFor(2, MINUTES)).as("%s ends", command.command()).isTrue();
        return new Result(
            process.exitValue(),
            Names.decode(Files.readAllBytes(out)),
            Names.decode(Files.readAllBytes(err)));
      } finally {
        process.destroyForcibly();
        Files.delete(out);
        Files.delete(err);
      }
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  public static void needs(String program) {
    needsToRun("command -v " + program, "the program " + program);
  }

  /** Skips the test unless the script {@code probe} succeeds. */
  public static void needsToRun(String probe, String what) {
    needs(call(new ProcessBuilder("sh", "-c", probe)).status() == 0, what);
  }

  public static void needsRoot() {
    needs(isRoot(), "root");
  }

  /** Root in a container often may not. */
  public static void needsToMount() {
    String probe = "test -e /dev/fuse && test -e /dev/loop-control && unshare --mount true";
    needsToRun(probe, "root, with the right to mount");
  }

  /** Makes the modes of files count for a command, even if root runs it. */
  public static ProcessBuilder withoutCapabilities(ProcessBuilder command) {
    if (isRoot()) {
      needs("setpriv");
      command.command().addAll(0, List.of("setpriv", "--bounding-set=-all"));
    }
    return command;
  }

  public static boolean isRoot() {
    return System.getProperty("user.name").equals("root");
  }

  /** Skips the test if something is missing. In a run of all tests, it fails instead. */
  public static void needs(boolean present, String what) {
    if (Boolean.getBoolean(ALL_TESTS)) {
      assertThat(present).as("this test needs " + what).isTrue();
    }
    assumeTrue(present, "needs " + what);
  }
}
