package dev.watchpot.bench;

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

  /** Returns the cost of each of {@code turns} since {@code earlier}. */
  Usage each(long turns, Usage earlier) {
    return new Usage(
        (wallMillis - earlier.wallMillis) / turns,
        (cpuMillis - earlier.cpuMillis) / turns,
        megabytes);
  }
}
