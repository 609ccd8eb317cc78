package dev.watchpot.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toCollection;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.base.text.Words;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A running copy of the shipped program, and all that it has printed. */
public final class Program implements AutoCloseable {
  /** The launcher. Its folder has a space in its name, so every test shows that this works. */
  public static final Path LAUNCHER = install("target/installed program");

  /** The launcher as a word in a shell script. */
  public static final String IN_SHELL = Words.quoted(LAUNCHER.toString());

  private final Process process;
  private final List<String> lines = Collections.synchronizedList(new ArrayList<>());
  private final Thread reader = new Thread(this::read);

  public Program(ProcessBuilder command) throws IOException {
    process = command.redirectErrorStream(true).start();
    reader.start();
  }

  /** Installs what the deb and the rpm hold. The class archive makes each start much quicker. */
  private static Path install(String folder) {
    String script =
        "to='%s'; rm -rf \"$to\"; cp -R target/root/usr/share/watchpot \"$to\"; \"$to/lib/make-archive\"";
    Shell.sh(Path.of("."), script.formatted(folder));
    return Path.of(folder, "bin/watchpot").toAbsolutePath();
  }

  public static ProcessBuilder command(Object... arguments) {
    return new ProcessBuilder(
        Stream.concat(Stream.of(LAUNCHER), Stream.of(arguments))
            .map(Object::toString)
            .collect(toCollection(ArrayList::new)));
  }

  public static Shell.Result call(Object... arguments) {
    return Shell.call(command(arguments));
  }

  public long pid() {
    return process.pid();
  }

  public List<String> lines() {
    return List.copyOf(lines);
  }

  /** Waits for the first line that holds {@code text}, and returns it. */
  public String awaitLine(String text) {
    return awaitLine(0, line -> line.contains(text), OnDisk.TIMEOUT);
  }

  /** Waits for a line from the position {@code from} on. */
  public String awaitLine(int from, Predicate<String> wanted, Duration timeout) {
    long deadline = System.nanoTime() + timeout.toNanos();
    synchronized (lines) {
      for (int next = from; ; next++) {
        while (next >= lines.size()) {
          assertThat(deadline - System.nanoTime())
              .as(
                  () ->
                      "time left; the log has "
                          + lines.subList(Math.max(0, lines.size() - 20), lines.size()))
              .isPositive();
          pause();
        }
        if (wanted.test(lines.get(next))) {
          return lines.get(next);
        }
      }
    }
  }

  public int lineCount() {
    return lines.size();
  }

  public void signal(String name) {
    Shell.sh(Path.of("/"), "kill -" + name + " " + pid());
  }

  /** Stops it, and waits until none of its threads is in the middle of a call. */
  public void freeze() {
    signal("STOP");
    await()
        .until(
            () ->
                Shell.sh(Path.of("/proc/" + pid()), "grep -hs ^State task/*/status || true")
                    .lines()
                    .allMatch(state -> state.contains("stopped")));
  }

  public int stop(String signal) throws InterruptedException {
    signal(signal);
    return exitStatus();
  }

  public int exitStatus() throws InterruptedException {
    assertThat(process.waitFor(2, MINUTES)).as("it ends").isTrue();
    reader.join();
    return process.exitValue();
  }

  @Override
  public void close() {
    // The kernel can hold an exit until a server that is closed later has gone.
    process.destroyForcibly().onExit().completeOnTimeout(process, 10, SECONDS).join();
  }

  private void pause() {
    try {
      lines.wait(100);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  private void read() {
    try (BufferedReader out = process.inputReader(UTF_8)) {
      for (String line = out.readLine(); line != null; line = out.readLine()) {
        synchronized (lines) {
          lines.add(line);
          lines.notifyAll();
        }
      }
    } catch (IOException e) {
      // It was closed.
    }
  }
}
