package dev.watchpot.app.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.watchpot.app.daemon.Signals;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.base.linux.UsersLocale;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Runs the user's command as a shell would: on our own input and output, with our signals. */
final class Foreground {
  private static final int CANNOT_RUN = 126;
  private static final int NOT_FOUND = 127;

  /**
   * Java names the error only in its message: "error=13, Words", or in newer ones "error: 13
   * (Words)".
   */
  private static final Pattern ERROR = Pattern.compile("error[=:] ?(\\d+),? \\(?([^)]*)");

  private Foreground() {}

  /** Returns its exit status, which is 128 and the number of a signal that ended it. */
  static int run(List<String> command) throws InterruptedException {
    var builder = new ProcessBuilder(exact(command)).inheritIO();
    UsersLocale.restore(builder.environment());
    var started = new CompletableFuture<Process>();
    try {
      for (String signal : List.of("TERM", "INT", "HUP")) {
        Signals.handle(signal, () -> pass(signal, started.join()));
      }
    } catch (ReflectiveOperationException e) {
      // A signal then ends only us, and so the window.
    }
    try {
      started.complete(builder.start());
    } catch (IOException e) {
      return explain(command.get(0), e);
    }
    return started.join().waitFor();
  }

  /** Says why a program did not start, and returns the status that a shell has for that. */
  private static int explain(String program, IOException failure) {
    String message = Words.why(requireNonNullElse(failure.getCause(), failure));
    Matcher error = ERROR.matcher(message);
    boolean known = error.find();
    boolean missing = (known && error.group(1).equals("2")) || isNotOnThePath(program);
    String reason = missing ? "command not found" : known ? error.group(2) : message;
    Stdio.complain("cannot run " + Words.quoted(program) + ": " + reason);
    return missing ? NOT_FOUND : CANNOT_RUN;
  }

  /**
   * After su, the PATH often has a folder that this user cannot enter. The system then answers
   * "permission denied" even for a program that exists nowhere.
   */
  private static boolean isNotOnThePath(String program) {
    String path = System.getenv("PATH");
    return path != null
        && !program.contains("/")
        && Stream.of(path.split(":", -1))
            .noneMatch(folder -> new File(folder.isEmpty() ? "." : folder, program).exists());
  }

  private static void pass(String signal, Process child) {
    try {
      // Ctrl-C has reached the command already, and many take a second one as an order to abort.
      if (child.isAlive() && !(signal.equals("INT") && hasTheTerminal())) {
        new ProcessBuilder("/bin/sh", "-c", "kill -s " + signal + " " + child.pid()).start();
      }
    } catch (IOException e) {
      child.destroy();
    }
  }

  private static boolean hasTheTerminal() throws IOException {
    String stat = Files.readString(Path.of("/proc/self/stat"), ISO_8859_1);
    String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
    String group = fields[2];
    String terminalsGroup = fields[5];
    return group.equals(terminalsGroup);
  }

  /** Java passes on only what its charset can spell. A shell's printf makes any byte. */
  private static List<String> exact(List<String> command) {
    if (command.stream()
        .allMatch(
            word -> Arrays.equals(word.getBytes(Charset.defaultCharset()), Names.encode(word)))) {
      return command;
    }
    // The dot keeps line ends at the end of a word.
    String script =
        "for word; do shift; word=$(printf '%b.' \"$word\"); set -- \"$@\" \"${word%.}\"; done; exec \"$@\"";
    return Stream.concat(
            Stream.of("/bin/sh", "-c", script, "watchpot"),
            command.stream().map(Foreground::escaped))
        .toList();
  }

  private static String escaped(String word) {
    var out = new StringBuilder();
    for (byte one : Names.encode(word)) {
      out.append(
          one < 0 || one == '\\' ? "\\0%03o".formatted(one & 0xFF) : Character.toString(one));
    }
    return out.toString();
  }
}
