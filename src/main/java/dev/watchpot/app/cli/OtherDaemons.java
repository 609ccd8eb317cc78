package dev.watchpot.app.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds a running Watchpot that gives no answer, so that nobody is told that none is running. */
final class OtherDaemons {
  private OtherDaemons() {}

  /** Returns the id of a process that runs {@code watch} or {@code run}. */
  static Optional<Long> find() {
    return ProcessHandle.allProcesses()
        .map(ProcessHandle::pid)
        .filter(OtherDaemons::isDaemon)
        .findFirst();
  }

  private static boolean isDaemon(long pid) {
    try {
      String words = Files.readString(Path.of("/proc/" + pid + "/cmdline"), ISO_8859_1);
      return Stream.of("watch", "run")
          .anyMatch(command -> words.contains("\0" + Main.class.getName() + "\0" + command + "\0"));
    } catch (IOException e) {
      return false;
    }
  }
}
