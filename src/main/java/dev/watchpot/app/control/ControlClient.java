package dev.watchpot.app.control;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.watchpot.base.linux.Errno;
import dev.watchpot.base.linux.Sockets;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Json;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;

/** Asks the daemon that has a state folder. */
public record ControlClient(Path folder) {
  private static final int LONGEST_ANSWER = 64 << 20;

  /** Returns the answer, or nothing if no daemon is running there. */
  public Optional<Json> ask(Json request, Duration timeout) throws IOException {
    SocketChannel channel;
    try {
      channel = Sockets.connect(folder.resolve(StateFiles.SOCKET));
    } catch (IOException e) {

      if (e instanceof ConnectException || Errno.NO_SUCH_FILE.is(e) || Errno.NOT_A_FOLDER.is(e)) {
        return Optional.empty();
      }
      throw new IOException(
          "cannot ask the daemon in "
              + folder
              + " ("
              + Words.reason(e)
              + "); run this as that folder's owner, or with sudo",
          e);
    }
    try (channel) {
      Json answer =
          Json.parse(exchange(channel, ByteBuffer.wrap((request + "\n").getBytes(UTF_8)), timeout));
      if (answer.text("refused").isPresent()) {
        throw new UsageException(answer.text("refused").get());
      } else if (answer.text("failed").isPresent()) {
        throw new IOException(answer.text("failed").get());
      }
      return Optional.of(answer);
    }
  }

  /** Returns whether a daemon answers here, and says that it runs this config. */
  public boolean runs(Path config, Duration timeout) {
    try {
      Optional<Path> own =
          ask(Json.of("command", "listeners"), timeout)
              .flatMap(answer -> answer.name("config"))
              .map(Names::path);
      return own.isPresent() && Files.isSameFile(own.get(), config);
    } catch (IOException | IllegalArgumentException e) {
      return false;
    }
  }

  private byte[] exchange(SocketChannel channel, ByteBuffer request, Duration timeout)
      throws IOException {
    var answer = new ByteArrayOutputStream();
    var buffer = ByteBuffer.allocate(16 << 10);
    long deadline = System.nanoTime() + timeout.toNanos();
    try {
      while (deadline - System.nanoTime() > 0 && answer.size() < LONGEST_ANSWER) {
        if (request.hasRemaining()) {
          channel.write(request);
        }
        int count = channel.read(buffer.clear());
        if (count < 0) {
          throw new EOFException();
        }
        answer.write(buffer.array(), 0, count);
        if (count > 0 && buffer.get(count - 1) == '\n') {
          return answer.toByteArray();
        }
        LockSupport.parkNanos(MILLISECONDS.toNanos(1));
      }
    } catch (IOException e) {
      throw new IOException(
          "the daemon in "
              + folder
              + " hung up; if Watchpot was upgraded since it started, restart it; it also answers only that folder's owner and root, and a few at a time",
          e);
    }
    throw new IOException(
        "the daemon in "
            + folder
            + " gave no answer in "
            + Durations.format(timeout)
            + "; look at its log, or restart it");
  }
}
