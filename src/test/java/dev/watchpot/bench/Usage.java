package dev.watchpot.bench;

import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** What a process has cost so far. */
record Usage(double wallMillis, double cpuMillis, double megabytes) {
  static Usage of(long pid) throws IOException {
    String resident =
        Files.readString(Path.of("/proc/" + pid + "/status"))
            .replaceFirst("(?s).*VmRSS:\\s*(\\d+).*", "$1");
    Duration cpu = ProcessHandle.of(pid).orElseThrow().info().totalCpuDuration().orElseThrow();
    return new Usage(System.nanoTime() / 1e6, cpu.toMillis(), Long.parseLong(resident) / 1024.0);
  }

  /** Returns the bytes that a JVM's heap holds after a full collection. */
  static long liveBytes(long pid) {
    String histogram =
        Shell.sh(
            Path.of(System.getProperty("java.home")), "bin/jcmd " + pid + " GC.class_histogram");
    return Long.parseLong(histogram.strip().replaceFirst("(?s).*\\s", ""));
  }

  /** Returns the cost of each of {@code turns} since {@code earlier}. */
  Usage each(long turns, Usage earlier) {
    return new Usage(
        (wallMillis - earlier.wallMillis) / turns,
        (cpuMillis - earlier.cpuMillis) / turns,
        megabytes);
  }
}
