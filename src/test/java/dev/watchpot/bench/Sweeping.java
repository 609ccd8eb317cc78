package dev.watchpot.bench;

import dev.watchpot.testing.Program;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.monitor.FileAlterationListenerAdaptor;
import org.apache.commons.io.monitor.FileAlterationObserver;

/** Sweeps of one tree, by Watchpot and by commons-io's observer. */
record Sweeping(Tree tree) {
  record Figures(int files, String tool, Usage idle, double changedMillis, long heapBytes) {
    @Override
    public String toString() {
      return String.format(
          Locale.ROOT,
          "| %,d | %s | %,.0f ms | %,.0f ms | %,.0f ms | %,.0f MB | %d B |",
          files,
          tool,
          idle.wallMillis(),
          idle.cpuMillis(),
          changedMillis,
          idle.megabytes(),
          heapBytes / files);
    }
  }

  /** The baseline's process: one sweep for each line of input, and a line of output after it. */
  public static void main(String[] args) throws Exception {
    var observer = FileAlterationObserver.builder().setPath(args[0]).get();
    observer.addListener(new FileAlterationListenerAdaptor());
    observer.initialize();
    while (System.in.read() >= 0) {
      observer.checkAndNotify();
      System.out.println();
    }
  }

  Figures watchpot() throws Exception {
    Usage idle;
    long heap;
    try (Program run = Benchmark.watching(tree.oneFolder())) {
      heap = -Usage.liveBytes(run.pid());
    }
    try (Program run =
        Benchmark.watching("--interval", "10ms", "--heartbeat", "10ms", tree.top())) {
      int turns = Math.max(5, 4_000_000 / tree.files());
      long first = awaitSweep(run, turns);
      Usage before = Usage.of(run.pid());
      long last = awaitSweep(run, first + turns);
      idle = Usage.of(run.pid()).each(last - first, before);
      heap += Usage.liveBytes(run.pid());
    }
    try (Program run =
        Benchmark.watching("--pace", "fixed-delay", "--heartbeat", "50ms", tree.top())) {
      return new Figures(
          tree.files(), "Watchpot", idle, Benchmark.median(5, () -> changedSweep(run)), heap);
    }
  }

  Figures commonsIo() throws Exception {
    Process small = baseline(tree.oneFolder());
    Process process = baseline(tree.top());
    try {
      sweep(small, 1);
      int turns = Math.max(1, 600_000 / tree.files());
      sweep(process, turns);
      Usage before = Usage.of(process.pid());
      sweep(process, turns);
      Usage idle = Usage.of(process.pid()).each(turns, before);
      long heap = Usage.liveBytes(process.pid()) - Usage.liveBytes(small.pid());
      change();
      long began = System.nanoTime();
      sweep(process, 1);
      return new Figures(tree.files(), "commons-io", idle, Benchmark.millisSince(began), heap);
    } finally {
      small.destroy();
      process.destroy();
    }
  }

  private static Process baseline(Path folder) throws IOException {
    String java = System.getProperty("java.home") + "/bin/java";
    return new ProcessBuilder(
            java,
            "-cp",
            System.getProperty("java.class.path"),
            Sweeping.class.getName(),
            folder.toString())
        .start();
  }

  /** Freezes it in its sleep until a sweep is due, so that this one sweep finds all the changes. */
  private double changedSweep(Program run) throws Exception {
    awaitSweep(run, awaitSweep(run, 0) + 1);
    run.signal("STOP");
    Path last = change();
    Thread.sleep(1_000);
    int seen = run.lineCount();
    long began = System.nanoTime();
    run.signal("CONT");
    run.awaitLine(seen, line -> line.contains(last + " "), Benchmark.TIMEOUT);
    return Benchmark.millisSince(began);
  }

  private Path change() throws IOException {
    List<Path> files = tree.onePercent();
    for (Path file : files) {
      Tree.touch(file);
    }
    return files.get(files.size() - 1);
  }

  private static long awaitSweep(Program run, long number) {
    return sweeps(
        run.awaitLine(
            run.lineCount(),
            line -> line.contains("heartbeat") && sweeps(line) >= number,
            Benchmark.TIMEOUT));
  }

  private static long sweeps(String heartbeat) {
    return Long.parseLong(heartbeat.replaceFirst(".* (\\d+) sweep.*", "$1"));
  }

  private static void sweep(Process process, int turns) throws IOException {
    process.getOutputStream().write(new byte[turns]);
    process.getOutputStream().flush();
    IOUtils.skipFully(process.getInputStream(), turns);
  }
}
