package dev.watchpot.watch.who;

import static java.time.Duration.ofSeconds;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.base.linux.Sockets;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.attribute.UserPrincipal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;

/**
 * The program of watchpot-who.service, which has the rights that the daemon lacks. It reads no
 * config, and does nothing while no daemon is connected. All that it takes from one is paths.
 */
public final class Helper {
  private static final int MAX_CLIENTS = 4;
  private static final Duration TIMEOUT = ofSeconds(30);

  private Helper() {}

  /** Serves the user watchpot and root, until the program ends. */
  public static void serve() throws IOException {
    if (!FanotifyFeed.isAllowed()) {
      throw new IOException(
          "the helper needs CAP_SYS_ADMIN; start it with: systemctl start watchpot-who");
    }
    UserPrincipal daemon =
        FileSystems.getDefault().getUserPrincipalLookupService().lookupPrincipalByName("watchpot");
    try (ServerSocketChannel server = Sockets.listen(HelperConnection.SOCKET, "rw-rw----")) {
      serve(server, List.of(daemon, Sockets.root()));
    }
  }

  static void serve(ServerSocketChannel server, List<UserPrincipal> allowed) throws IOException {
    var slots = new Semaphore(MAX_CLIENTS);
    while (true) {
      SocketChannel client = server.accept();
      if (allowed.contains(Sockets.peer(client)) && slots.tryAcquire()) {
        Threads.start(
            "watchpot-who-client",
            () -> {
              attend(client);
              slots.release();
            });
      } else {
        client.close();
      }
    }
  }

  private static void attend(SocketChannel client) {
    try (var connection = new HelperConnection(client)) {
      try (var feed = new FanotifyFeed(new Sender(connection))) {
        while (true) {
          Json request = connection.read();
          if (request.fields().containsKey("cover")) {
            feed.cover(
                request.texts("cover").stream()
                    .map(HelperConnection::unpack)
                    .filter(path -> path.startsWith("/"))
                    .collect(toSet()));
          }
          if (!feed.catchUp(TIMEOUT)) {
            connection.add(Json.of("lost", true));
          }
          connection.send(
              HelperConnection.json(feed.problem()).with("ticket", request.number("ticket")));
        }
      } catch (FileSystemException e) {
        // If it hung up now, the daemon's first request would fail, and the daemon would never read
        // the cause.
        Json refusal = HelperConnection.json(Optional.of(WhoProblem.refusal(e)));
        connection.send(refusal);
        while (true) {
          Json request = connection.read();
          connection.add(Json.of("lost", true));
          connection.send(refusal.with("ticket", request.number("ticket")));
        }
      }
    } catch (IOException | InterruptedException e) {
      // The daemon has left.
    }
  }

  /** While a daemon does not read, this blocks. The kernel's queue then fills, and is bounded. */
  private record Sender(HelperConnection connection) implements Feed.Sink {
    @Override
    public void accept(Feed.Write write) {
      connection.add(HelperConnection.json(write));
    }

    @Override
    public void lose() {
      connection.add(Json.of("lost", true));
    }
  }
}
