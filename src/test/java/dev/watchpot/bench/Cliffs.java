package dev.watchpot.bench;

import static java.util.stream.Collectors.joining;

import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOConsumer;

/** Costs that must follow the change, and not the size of the tree or of the config. */
record Cliffs(Path work) {
  private static final List<String> SHAPES =
      List.of("*.ext%d", "/srv/name%d", "**/x%d/*.log", "*tmp%d*");

  /** Takes a scratch folder that does not exist yet. */
  public static void main(String[] args) throws Exception {
    new Cliffs(Path.of(args[0]).toAbsolutePath()).run();
  }

  void run() throws Exception {
    Files.createDirectories(work);
    Path tree = Tree.in(work, 20_000).top();
    for (int count : List.of(0, 5_000)) {
      Benchmark.report(
          "CPU of a start with %,d patterns".formatted(count), start(tree, count), "ms");
    }
    for (int count : List.of(0, 10_000)) {
      Benchmark.report("CPU of a hint while %,d paths settle".formatted(count), hint(count), "ms");
    }
    Benchmark.report("CPU of a new entry among 500,000, with saved state", newEntry(), "ms");
  }

  private double start(Path tree, int patterns) throws Exception {
    String exclude =
        IntStream.range(0, patterns)
            .mapToObj(n -> "'" + SHAPES.get(n % SHAPES.size()).formatted(n) + "'")
            .collect(joining(", "));
    try (Program run =
        watching("watches: {w: {paths: '%s', exclude: [%s]}}".formatted(tree, exclude))) {
      return Usage.of(run.pid()).cpuMillis();
    }
  }

  private double hint(int settling) throws Exception {
    Path folder = Files.createDirectory(work.resolve("settling-" + settling));
    try (Program run =
        watching(
            "watches: {w: {paths: '%s', instant: true, interval: 1h, settle: 10m}}"
                .formatted(folder))) {
      Shell.sh(folder, "seq %d | xargs -r touch; sleep 3".formatted(settling));
      return cpuOfEach(run, 200, n -> Files.writeString(folder.resolve("busy"), "" + n));
    }
  }

  private double newEntry() throws Exception {
    Path folder = Files.createDirectory(work.resolve("wide"));
    for (int n = 0; n < 500_000; n++) {
      Files.createFile(folder.resolve("file" + n));
    }
    try (Program run =
        watching("{state-dir: state, watches: {w: {paths: wide, instant: true, interval: 1h}}}")) {
      double millis =
          cpuOfEach(run, 100, n -> Files.createFile(folder.resolve("file" + n + "new")));
      run.awaitLine("file99new");
      return millis;
    }
  }

  private static double cpuOfEach(Program run, int count, IOConsumer<Integer> change)
      throws Exception {
    Usage before = Usage.of(run.pid());
    for (int n = 0; n < count; n++) {
      change.accept(n);
      Thread.sleep(50);
    }
    return Usage.of(run.pid()).each(count, before).cpuMillis();
  }

  private Program watching(String config) throws IOException {
    var run =
        new Program(
            Program.command("run", "-c", Files.writeString(work.resolve("c.yaml"), config)));
    run.awaitLine(0, line -> line.contains("watching"), Benchmark.TIMEOUT);
    return run;
  }
}
