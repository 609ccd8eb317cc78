package dev.watchpot.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A test of the shipped program, with a scratch folder {@code home} and the watched {@code w}. */
public abstract class OnDisk {
  /** How long a test waits for what must happen. Only a test that fails waits so long. */
  public static final Duration TIMEOUT = Duration.ofMinutes(1);

  private final Deque<AutoCloseable> undo = new ArrayDeque<>();
  protected Path home;
  protected Path w;

  @BeforeEach
  final void makeFolders(@TempDir Path scratch) {
    home = scratch;
    w = home.resolve("w");
    Shell.sh(home, "mkdir w; chmod 755 . w");
  }

  @AfterEach
  final void tidyUp() throws Exception {
    while (!undo.isEmpty()) {
      undo.pop().close();
    }
  }

  protected final String sh(String script) {
    return Shell.sh(w, "umask 022; " + script);
  }

  /** Writes a config with one watch, {@code w}, which has these further keys. */
  protected final Path config(String watchKeys, String rest) throws IOException {
    return Files.writeString(
        home.resolve("c.yaml"),
        "defaults: {interval: 50ms}\nwatches:\n  w: {paths: w, " + watchKeys + "}\n" + rest);
  }

  protected final Program launch(ProcessBuilder command) throws IOException {
    var program = new Program(command);
    undo.push(program);
    return program;
  }

  /** Runs a config, and waits until it is watching. */
  protected final Program start(Path config) throws IOException {
    return start(Program.command("run", "-c", config));
  }

  protected final Program start(ProcessBuilder command) throws IOException {
    Program program = launch(command);
    program.awaitLine("watching");
    return program;
  }

  /** Runs a script that mounts something on {@code w}, until the test ends. */
  protected final void mount(String script) {
    Shell.needsToMount();
    Stream.of("mount", "mkfs.ext4", "mkfs.btrfs", "bindfs")
        .filter(script::contains)
        .forEach(Shell::needs);
    Shell.sh(home, script);
    undo.push(() -> Shell.sh(home, "umount -l w || true"));
  }

  /** Returns the log's lines about paths below {@code w}, such as "created a". */
  protected final List<String> told(List<String> lines) {
    return lines.stream()
        .filter(
            line ->
                line.matches(".*\\[\\w+] (?!watching)\\w+ " + Pattern.quote(w.toString()) + ".*"))
        .map(
            line ->
                line.replaceAll("^.*?] | \\(.*\\)$", "")
                    .replace(w + "/", "")
                    .replace(w.toString(), "."))
        .toList();
  }
}
