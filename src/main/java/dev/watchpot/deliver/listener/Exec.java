package dev.watchpot.deliver.listener;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.Event;
import dev.watchpot.base.linux.Linux;
import dev.watchpot.base.linux.Spawned;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.linux.UsersLocale;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.summary.Template;
import dev.watchpot.format.Authors;
import dev.watchpot.format.EventJson;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;

/** Runs a command for each event or batch. */
final class Exec implements BatchListener {

  private static final int MAX_LINGERING = 16;
  private static final long LAST_OUTPUT_MILLIS = 200;
  private static final long TERM_MILLIS = 1_000;

  private static final Executor THREADS = Threads.pool("watchpot-exec");

  private final Function<List<Event>, List<String>> command;
  private final Path folder;

  /** Output that a command's background children still hold. To close it could kill them. */
  private final Deque<Output> lingering = new ArrayDeque<>();

  Exec(Function<List<Event>, List<String>> command, Path folder) {
    this.command = command;
    this.folder = folder;
  }

  @Override
  public void onBatch(List<Event> events) throws IOException, InterruptedException {
    Event last = events.get(events.size() - 1);
    List<String> words = command.apply(events);
    Process process = start(words, environment(last, events.size()));
    var output =
        new Output(
            process.getInputStream(), "[" + last.watch() + "] " + Pathnames.name(words.get(0)));
    THREADS.execute(output);
    var feeding = CompletableFuture.runAsync(() -> feed(process, events), THREADS);
    try {
      process.waitFor();
    } catch (InterruptedException e) {
      end(process);
      throw e;
    } finally {
      IOUtils.closeQuietly(process.getOutputStream());
      linger(output);
    }
    feeding.join();
    if (process.exitValue() != 0) {
      throw new IOException(
          "the command exited with status " + process.exitValue() + output.lastLineInBrackets());
    }
  }

  private Process start(List<String> words, Map<String, String> environment) throws IOException {
    // A folder that has gone since the config was read must not keep every command from running.
    // To look inside is the test: access(2) would ignore the service's capability.
    Path inside = Files.isDirectory(folder.resolve(".")) ? folder : Path.of("/");
    try {
      if (Linux.obstacle().isEmpty()) {
        return new Spawned(words, environment, Names.of(inside));
      }
      var builder = new ProcessBuilder(words).directory(inside.toFile()).redirectErrorStream(true);
      builder.environment().clear();
      builder.environment().putAll(environment);
      return builder.start();
    } catch (IOException e) {
      throw new IOException(
          "cannot run '"
              + words.get(0)
              + "': "
              + Words.reason(e)
              + "; a list's first word is the program alone",
          e);
    }
  }

  private static Map<String, String> environment(Event event, int count) {
    Map<String, String> environment =
        new HashMap<>(Linux.obstacle().isEmpty() ? Spawned.environment() : System.getenv());
    environment.keySet().removeAll(Set.of("NOTIFY_SOCKET", "WATCHDOG_USEC", "WATCHDOG_PID"));
    UsersLocale.restore(environment);
    environment.put("WATCHPOT_EVENT", Words.of(event.type()));
    environment.put("WATCHPOT_PATH", Names.of(event.path()));
    environment.put("WATCHPOT_RELATIVE", Template.relative(event));
    environment.put("WATCHPOT_COUNT", Integer.toString(count));
    environment.put("WATCHPOT_FROM", event.from().map(Names::of).orElse(""));
    environment.put("WATCHPOT_WATCH", event.watch());
    environment.put("WATCHPOT_ID", event.id());
    environment.put("WATCHPOT_BY", Authors.text(event));
    return environment;
  }

  private static void feed(Process process, List<Event> events) {
    try (var input = new BufferedOutputStream(process.getOutputStream())) {
      for (Event event : events) {
        input.write((EventJson.of(event) + "\n").getBytes(UTF_8));
      }
    } catch (IOException e) {
      // A command need not read its input.
    }
  }

  /** Asks the process and its descendants to end, and kills those that do not. */
  private static void end(Process process) throws InterruptedException {
    List<ProcessHandle> tree = process.descendants().toList();
    try {
      process.destroy();
      tree.forEach(ProcessHandle::destroy);
      process.waitFor(TERM_MILLIS, MILLISECONDS);
    } finally {
      Stream.concat(tree.stream(), process.descendants()).forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
      // One that is stuck in the kernel is reaped whenever it gets out.
      THREADS.execute(new FutureTask<>(process::waitFor));
    }
  }

  private void linger(Output output) throws InterruptedException {
    lingering.add(output);
    output.awaitEnd(LAST_OUTPUT_MILLIS);
    lingering.removeIf(Output::hasEnded);
    if (lingering.size() > MAX_LINGERING) {
      lingering.remove().close();
    }
  }
}
