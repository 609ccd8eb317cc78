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
  private final Wire wire;
  private final Sink sink;
  private final Tickets tickets = new Tickets();
  private final AtomicReference<@Nullable Set<String>> unsent = new AtomicReference<>();
  private volatile @Nullable WhoProblem problem;

  HelperFeed(Path socket, Sink sink) throws IOException {
    this.sink = sink;
    SocketChannel channel = Sockets.connect(socket);
    if (!Sockets.peer(channel).equals(Sockets.root())) {
      channel.close();
      throw new IOException("its socket is not root's");
    }
    wire = new Wire(channel);
    Threads.start("watchpot-who", this::listen);
  }

  @Override
  public void cover(Set<String> roots) {
    unsent.set(roots);
  }

  @Override
  public boolean catchUp(Duration patience) throws InterruptedException {
    // A helper that hangs is sent nothing more, so no write to it can block.
    if (tickets.isLate() || (patience.isZero() && !tickets.isServed(tickets.latest()))) {
      return false;
    }
    long ticket;
    synchronized (this) {
      ticket = tickets.take();
      wire.send(
          Json.of(
              "ticket",
              ticket,
              "cover",
              Optional.ofNullable(unsent.getAndSet(null))
                  .map(roots -> roots.stream().map(Wire::pack).toList())));
    }
    return !patience.isZero() && tickets.await(ticket, patience) && wire.isOpen();
  }

  @Override
  public boolean isUpToDate() {
    return isOpen() && !tickets.isLate();
  }

  @Override
  public boolean isOpen() {
    return wire.isOpen();
  }

  @Override
  public Optional<WhoProblem> problem() {
    return Optional.ofNullable(problem);
  }

  @Override
  public void close() throws IOException {
    wire.close();
  }

  private void listen() {
    try (wire) {
      while (true) {
        Json line = wire.read();
        if (line.flag("lost")) {
          sink.lose();
        } else if (line.text("path").isPresent()) {
          sink.accept(Wire.write(line));
        } else {
          problem = Wire.problem(line).orElse(null);
          line.number("ticket").ifPresent(tickets::serve);
        }
      }
    } catch (IOException e) {
      tickets.serve(Long.MAX_VALUE);
    }
  }
}
