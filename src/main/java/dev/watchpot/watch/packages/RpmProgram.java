package dev.watchpot.watch.packages;

import static java.util.Objects.requireNonNull;

import dev.watchpot.base.linux.Threads;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;

/** Asks the {@code rpm} program, which alone knows all the formats of its database. */
final class RpmProgram {
  /** Ends each field of an answer. rpm builds no package with such a character in a path. */
  static final char END = 0x1F;

  private static final long TIMEOUT_SECONDS = 45;

  /** Reads one package's part of an answer. */
  interface Reader {
    void read(FieldReader answer) throws IOException;
  }

  private RpmProgram() {}

  /** Runs a query. In {@code format}, a space stands for the end of a field. */
  static void query(Path folder, String format, List<String> which, Reader reader)
      throws IOException {
    if (folder.toString().contains("%")) {
      throw new IOException("rpm would take the % in " + folder + " for a macro");
    }
    List<String> command =
        new ArrayList<>(
            List.of(
                "rpm",
                "--dbpath",
                folder.toString(),
                "--query",
                "--nosignature",
                "--queryformat",
                format.replace(' ', END)));
    command.addAll(which);
    var builder = new ProcessBuilder(command);
    builder.environment().keySet().retainAll(Set.of("PATH"));
    Process rpm = builder.start();
    // A handle knows when its process began, so it ends no later one with the same number.
    CompletableFuture.delayedExecutor(TIMEOUT_SECONDS, TimeUnit.SECONDS)
        .execute(rpm.toHandle()::destroyForcibly);
    var error = new AtomicReference<String>("");
    Thread errors = Threads.start("watchpot-rpm", () -> error.set(firstError(rpm)));
    try (InputStream out = rpm.getInputStream()) {
      rpm.getOutputStream().close();
      var answer = new FieldReader(out, END, 8192);
      while (answer.hasNext()) {
        reader.read(answer);
      }
      int status = rpm.waitFor();
      errors.join(1_000);
      // With a damaged database, rpm may say so and still exit with 0.
      if (status != 0 || !requireNonNull(error.get()).isEmpty()) {
        throw new IOException(
            "rpm ended with status " + status + " on " + folder + ": " + error.get());
      }
    } catch (EOFException | NumberFormatException e) {
      throw new IOException("rpm gave no whole answer on " + folder, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("rpm was interrupted", e);
    } finally {
      rpm.destroyForcibly();
    }
  }

  private static String firstError(Process rpm) {
    String first = "";
    try (InputStream in = rpm.getErrorStream()) {
      var lines = new FieldReader(in, '\n', 256);
      while (lines.hasNext()) {
        String line = lines.next();
        first = first.isEmpty() && line.startsWith("error:") ? line : first;
      }
    } catch (IOException e) {
      // The program was ended, and its status says so.
    }
    return first;
  }
}
