package dev.watchpot.bench;

import static java.time.Duration.ofMinutes;

import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;

/** Measures the shipped program from outside. docs/performance.md explains each figure. */
final class Benchmark {
  static final Duration TIMEOUT = ofMinutes(30);
  private static final int STANDARD = 200_000;

  private Benchmark() {}

  /** Takes a scratch folder, and the trees' sizes with commas between them. */
  public static void main(String[] args) throws Exception {
    Path scratch = Files.createDirectories(Path.of(args[0]));

    System.out.println(
        "| Files | Tool | Idle sweep | Its CPU | 1% changed | Resident | Heap a file |");
    for (String size : args[1].split(",")) {
      var sweeping = new Sweeping(Tree.in(scratch, Integer.parseInt(size)));
      System.out.println(sweeping.watchpot());
      System.out.println(sweeping.commonsIo());
    }

    Tree tree = Tree.in(scratch, STANDARD);
    Path work = scratch.resolve("work");
    Shell.sh(scratch, "rm -rf work; mkdir work");
    starts(tree, work);
    instant(tree);
    new Journaling(work).run(tree);
    Telling.run(work.resolve("telling"));
    new Packaging(work.resolve("packages")).run();
    new Cliffs(work.resolve("cliffs")).run();
  }

  static void report(String what, double figure, String unit) {
    System.out.printf(Locale.ROOT, "| %s | %,.1f %s |%n", what, figure, unit);
  }

  static double millisSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e6;
  }

  static double median(int runs, Callable<Double> measure) throws Exception {
    List<Double> figures = new ArrayList<>();
    while (figures.size() < runs) {
      figures.add(measure.call());
    }
    return figures.stream().sorted().toList().get(runs / 2);
  }

  static Program watching(Object... arguments) throws IOException {
    ProcessBuilder command = Program.command(arguments);
    command.command().addAll(1, List.of("watch", "--bored-after", "never"));
    var run = new Program(command);
    run.awaitLine(0, line -> line.contains("watching"), TIMEOUT);
    return run;
  }

  private static void starts(Tree tree, Path work) throws Exception {
    report("Start on /etc", start("/etc"), "ms");
    report("Start on 200,000 files", start(tree.top()), "ms");
    report(
        "The same with saved state", start("--state-dir", work.resolve("saved"), tree.top()), "ms");
    try (Program run = watching("--state-dir", work.resolve("etc"), "/etc")) {
      Thread.sleep(10_000);
      report("Resident on /etc with state", Usage.of(run.pid()).megabytes(), "MB");
    }
  }

  private static double start(Object... arguments) throws Exception {
    return median(
        7,
        () -> {
          long began = System.nanoTime();
          try (Program run = watching(arguments)) {
            double took = millisSince(began);
            run.stop("TERM");
            return took;
          }
        });
  }

  private static void instant(Tree tree) throws Exception {
    try (Program run = watching("--instant", "--interval", "1h", tree.top())) {
      Iterator<Path> files = tree.onePercent().iterator();
      Callable<Double> delay =
          () -> {
            Path file = files.next();
            int seen = run.lineCount();
            long began = System.nanoTime();
            Tree.touch(file);
            run.awaitLine(seen, line -> line.contains(file + " "), TIMEOUT);
            return millisSince(began);
          };
      report("With instant, from write to log line", median(101, delay), "ms");
      double before = Usage.of(run.pid()).cpuMillis();
      Thread.sleep(20_000);
      report("With instant, idle", (Usage.of(run.pid()).cpuMillis() - before) / 200, "% of a core");
    }
  }
}
