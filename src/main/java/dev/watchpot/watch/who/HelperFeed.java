package dev.watchpot.watch.who;

import dev.watchpot.base.linux.Sockets;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The daemon's end of the connection to the {@link Helper}. */
final class HelperFeed implements Feed {
  private final HelperConnection connection;
  private final Sink sink;
  private final CatchUpRequests requests = new CatchUpRequests();
  private final AtomicReference<@Nullable Set<String>> unsent = new AtomicReference<>();
  private volatile @Nullable WhoProblem problem;

  HelperFeed(Path socket, Sink sink) throws IOException {
    this.sink = sink;
    SocketChannel channel = Sockets.connect(socket);
    if (!Sockets.peer(channel).equals(Sockets.root())) {
      channel.close();
      throw new IOException("its socket is not root's");
    }
    connection = new HelperConnection(channel);
    Threads.start("watchpot-who", this::listen);
  }

  @Override
  public void cover(Set<String> roots) {
    unsent.set(roots);
  }

  @Override
  public boolean catchUp(Duration timeout) throws InterruptedException {
    // A helper that hangs is sent nothing more, so no write to it can block.
    if (requests.isLate() || (timeout.isZero() && !requests.isServed(requests.latest()))) {
      return false;
    }
    long request;
    synchronized (this) {
      request = requests.take();
      connection.send(
          Json.of(
              "ticket",
              request,
              "cover",
              Optional.ofNullable(unsent.getAndSet(null))
                  .map(roots -> roots.stream().map(HelperConnection::pack).toList())));
    }
    return !timeout.isZero() && requests.await(request, timeout) && connection.isOpen();
  }

  @Override
  public boolean isUpToDate() {
    return isOpen() && !requests.isLate();
  }

  @Override
  public boolean isOpen() {
    return connection.isOpen();
  }

  @Override
  public Optional<WhoProblem> problem() {
    return Optional.ofNullable(problem);
  }

  @Override
  public void close() throws IOException {
    connection.close();
  }

  private void listen() {
    try (connection) {
      while (true) {
        Json line = connection.read();
        if (line.flag("lost")) {
          sink.lose();
        } else if (line.text("path").isPresent()) {
          sink.accept(HelperConnection.write(line));
        } else {
          problem = HelperConnection.problem(line).orElse(null);
          line.number("ticket").ifPresent(requests::serve);
        }
      }
    } catch (IOException e) {
      requests.serve(Long.MAX_VALUE);
    }
  }
}
