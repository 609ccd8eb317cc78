package dev.watchpot.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.base.health.Health;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.Store;
import dev.watchpot.testing.Manual;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Samples;
import dev.watchpot.testing.Shell;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.snapshot.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The figures that need a long journal, or a listener. */
record Journaling(Path work) {
  private static final int EVENTS = 1_000_000;
  private static final int PER_BATCH = 10_000;

  void run(Tree tree) throws Exception {
    Manual.plugin(
        work.resolve("plugins/counter.jar"),
        Counter.class.getName(),
        Path.of("target/test-classes"));
    int entries = Integer.parseInt(Shell.sh(tree.top(), "find -mindepth 1 | wc -l").strip());
    Benchmark.report(
        "Saving, logging and delivering a flood",
        deliver("fresh", tree.top(), "", entries),
        "events/s");

    Benchmark.report(
        "Moving a folder of 200,000 files, saved and logged", move(tree, entries), "ms");

    Path state = work.resolve("long");
    Instant first = fill(state);
    Summarizing.run(state);
    Benchmark.report("History of a path, in a million events", ask(state, 1_000, "/data/7"), "ms");
    Benchmark.report(
        "History of a time range, in a million events",
        ask(
            state,
            1_000,
            "--since",
            first.plusSeconds(500_000),
            "--until",
            first.plusSeconds(500_999)),
        "ms");
    Benchmark.report(
        "A backlog of a million, in a 64 MB heap",
        deliver("long", Files.createDirectory(work.resolve("empty")), "-Xmx64m", EVENTS),
        "events/s");
  }

  /** Writes a journal of one event a second, all still waiting for the listener. */
  static Instant fill(Path state) throws IOException {
    Timekeeper time = Timekeeper.system();
    Instant first = time.now().truncatedTo(ChronoUnit.SECONDS).minusSeconds(EVENTS);
    var checkpoint = new Checkpoint(Folder.unknown(), Map.of(), first, false);
    try (Store store = Store.open(state, Scheduler.blocking(time), time, new Health(time))) {
      store.cursor("counter", 0);
      for (int from = 0; from < EVENTS; from += PER_BATCH) {
        List<Event> events =
            IntStream.range(from, from + PER_BATCH)
                .mapToObj(
                    n ->
                        Samples.created("/data/" + n % 1_000 + "/" + n).toBuilder()
                            .time(first.plusSeconds(n))
                            .build())
                .toList();
        store.commit("w", checkpoint, new EventBatch(from + 1, events));
      }
    }
    return first;
  }

  /** Returns the time of a whole run that finds all of the tree's entries in another place. */
  private double move(Tree tree, int entries) throws IOException {
    Path watched = Files.createDirectory(work.resolve("moving"));
    Path config =
        Files.writeString(
            work.resolve("move.yaml"), "{state-dir: moved, watches: {w: {paths: moving}}}");
    Path place = Files.move(tree.top(), watched.resolve("old"));
    try {
      Shell.call(Program.command("run", "--once", "-c", config));
      place = Files.move(place, watched.resolve("new"));
      long began = System.nanoTime();
      Shell.Result result = Shell.call(Program.command("run", "--once", "-c", config));
      double millis = Benchmark.millisSince(began);
      assertThat(result.out().lines().filter(line -> line.contains("] moved ")).count())
          .isEqualTo(entries + 1);
      return millis;
    } finally {
      Files.move(place, tree.top());
    }
  }

  private static double ask(Path state, int expected, Object... question) throws Exception {
    ProcessBuilder command = Program.command(question);
    command.command().addAll(1, List.of("history", "--state-dir", state.toString()));
    return Benchmark.median(
        5,
        () -> {
          long began = System.nanoTime();
          assertThat(Shell.call(command).out()).hasLineCount(expected);
          return Benchmark.millisSince(began);
        });
  }

  /** Returns events a second, from the end of the sweep to the end of the process. */
  private double deliver(String state, Path watched, String javaOptions, int expected)
      throws IOException {
    String config =
        """
        state-dir: %s
        plugin-dir: plugins
        log: {time-format: '%%s%%L'}
        watches: {w: {paths: '%s', report-existing: yes}}
        listeners: {counter: {type: counter}}
        """;
    ProcessBuilder command =
        Program.command(
            "run",
            "--once",
            "-c",
            Files.writeString(work.resolve("c.yaml"), config.formatted(state, watched)));
    command.environment().put("WATCHPOT_JAVA_OPTS", javaOptions);
    Shell.Result result = Shell.call(command);
    long millis = System.currentTimeMillis() - Long.parseLong(result.out().split(" ", 2)[0]);
    assertThat(result.err()).isEqualTo(expected + "\n");
    return expected * 1_000.0 / millis;
  }
}
