package dev.watchpot.app.control;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.watchpot.base.linux.Sockets;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.path.FileIdentity;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Json;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import org.apache.commons.io.IOUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Answers on a Unix socket: one line of JSON in, one out. One thread reads all requests without
 * waiting, so a client that is slow or silent takes nothing from the others.
 */
public final class ControlServer implements Closeable {
  /** The field of a request that names the client's user. It comes from the kernel alone. */
  public static final String PEER = "peer";

  private static final Logger LOG = LoggerFactory.getLogger(ControlServer.class);
  static final int LONGEST_REQUEST = 128 << 10;
  private static final int MAX_WAITING = 64;
  private static final int MAX_AT_ONCE = 16;
  private static final long TIMEOUT_NANOS = SECONDS.toNanos(5);
  private static final Executor THREADS = Threads.pool("watchpot-control");

  /** Answers one command. */
  public interface Handler {
    Json answer(Json request) throws IOException, InterruptedException;
  }

  /** Each command has slots of its own, so that reloads that wait leave room for a status. */
  private record Command(Handler handler, Semaphore slots) {}

  private static final Command UNKNOWN =
      new Command(
          request -> {
            throw new IOException(
                "the daemon is older than this command, and does not know it; restart the daemon");
          },
          new Semaphore(MAX_AT_ONCE));

  private record Request(ByteArrayOutputStream bytes, long deadline) {}

  private final Path socket;
  private final FileIdentity identity;
  private final Set<UserPrincipal> allowed;
  private final Map<String, Command> commands = new HashMap<>();
  private final Map<SelectionKey, Request> waiting = new LinkedHashMap<>();
  private final ByteBuffer buffer = ByteBuffer.allocate(8_192);
  private final ServerSocketChannel channel;
  private final Selector selector;
  private volatile boolean closed;

  /** Listens in a folder that this process has locked, so a socket that is there is a dead one. */
  public ControlServer(Path folder, Map<String, Handler> handlers) throws IOException {
    socket = folder.resolve(StateFiles.SOCKET);
    handlers.forEach(
        (name, handler) -> commands.put(name, new Command(handler, new Semaphore(MAX_AT_ONCE))));
    allowed = new HashSet<>(List.of(Files.getOwner(folder), Sockets.root()));
    channel = Sockets.listen(socket, "rw-------");
    StateFiles.giveToOwner(folder, socket);
    identity = FileIdentity.of(socket);
    selector = Selector.open();
    channel.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
    Threads.start("watchpot-control", this::serve);
  }

  /** Returns whether nobody can reach it any more. */
  public boolean isGone() {
    return closed || identity.isGone();
  }

  @Override
  public void close() throws IOException {
    closed = true;
    selector.wakeup();
    if (!identity.isGone()) {
      Files.deleteIfExists(socket);
    }
  }

  private void serve() {
    try (channel;
        selector) {
      while (!closed) {
        selector.select(this::attend, waiting.isEmpty() ? 0 : 1_000);
        for (SelectionKey key : List.copyOf(waiting.keySet())) {
          if (waiting.size() > MAX_WAITING
              || requireNonNull(waiting.get(key)).deadline() - System.nanoTime() < 0) {
            drop(key);
          }
        }
      }
    } catch (IOException e) {
      LOG.error("{} has failed, and is made anew: {}", socket, Words.why(e));
      closed = true;
    }
  }

  private void attend(SelectionKey key) {
    try {
      if (key.channel() instanceof SocketChannel client) {
        read(key, client);
      } else {
        accept();
      }
    } catch (IOException e) {
      if (waiting.containsKey(key)) {
        drop(key);
      } else {
        // Out of descriptors, most likely. To try again at once would only spin.
        LockSupport.parkNanos(MILLISECONDS.toNanos(50));
      }
    }
  }

  private void accept() throws IOException {
    SocketChannel client = channel.accept();
    if (client != null && !allowed.contains(Sockets.peer(client))) {
      client.close();
    } else if (client != null) {
      waiting.put(
          client.configureBlocking(false).register(selector, SelectionKey.OP_READ),
          new Request(new ByteArrayOutputStream(), System.nanoTime() + TIMEOUT_NANOS));
    }
  }

  private void read(SelectionKey key, SocketChannel client) throws IOException {
    ByteArrayOutputStream bytes = requireNonNull(waiting.get(key)).bytes();
    int count = client.read(buffer.clear());
    if (count < 0 || bytes.size() + count > LONGEST_REQUEST) {
      throw new EOFException();
    }
    bytes.write(buffer.array(), 0, count);
    if (count > 0 && buffer.get(count - 1) == '\n') {
      Json request = Json.parse(bytes.toByteArray()).with(PEER, Sockets.peer(client).getName());
      Command command = commands.getOrDefault(request.text("command").orElse(""), UNKNOWN);
      if (!command.slots().tryAcquire()) {
        throw new EOFException();
      }
      waiting.remove(key);
      key.cancel();
      THREADS.execute(() -> reply(client, command, request));
    }
  }

  private void drop(SelectionKey key) {
    waiting.remove(key);
    IOUtils.closeQuietly(key.channel());
  }

  private void reply(SocketChannel client, Command command, Json request) {
    try (client) {
      var bytes = ByteBuffer.wrap((answer(command.handler(), request) + "\n").getBytes(UTF_8));
      long deadline = System.nanoTime() + TIMEOUT_NANOS;
      while (bytes.hasRemaining() && deadline - System.nanoTime() > 0) {
        if (client.write(bytes) == 0) {
          Thread.sleep(5);
        }
      }
    } catch (IOException | InterruptedException e) {
      // The client has left.
    } finally {
      command.slots().release();
      selector.wakeup();
    }
  }

  private static Json answer(Handler handler, Json request) throws InterruptedException {
    try {
      return handler.answer(request);
    } catch (UsageException e) {
      return Json.of("refused", Words.why(e));
    } catch (IOException | RuntimeException e) {
      return Json.of("failed", Words.why(e));
    }
  }
}
