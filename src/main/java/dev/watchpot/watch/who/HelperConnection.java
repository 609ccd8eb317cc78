package dev.watchpot.watch.who;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.base.path.Names;
import dev.watchpot.format.Authors;
import dev.watchpot.format.Json;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;

/** Lines of JSON between the daemon and the helper. One thread reads; any may write. */
final class HelperConnection implements Closeable {
  static final Path SOCKET = Path.of("/run/watchpot-who/socket");
  private static final int LONGEST_LINE = 4 << 20;

  private final SocketChannel channel;
  private final ByteBuffer input = ByteBuffer.allocate(16 << 10).limit(0);

  @GuardedBy("this")
  private final ByteArrayOutputStream output = new ByteArrayOutputStream();

  HelperConnection(SocketChannel channel) throws IOException {
    this.channel = channel;
    channel.configureBlocking(true);
  }

  Json read() throws IOException {
    var line = new ByteArrayOutputStream();
    while (line.size() < LONGEST_LINE) {
      if (!input.hasRemaining()) {
        if (channel.read(input.clear()) < 0) {
          throw new EOFException();
        }
        input.flip();
      }
      int end = input.position();
      while (end < input.limit() && input.get(end) != '\n') {
        end++;
      }
      line.write(input.array(), input.position(), end - input.position());
      input.position(Math.min(end + 1, input.limit()));
      if (end < input.limit()) {
        return Json.parse(line.toByteArray());
      }
    }
    throw new IOException("a line is too long");
  }

  /** Adds a line, which may wait for the next {@link #send}. */
  synchronized void add(Json line) {
    output.writeBytes((line + "\n").getBytes(UTF_8));
    if (output.size() > input.capacity()) {
      flush();
    }
  }

  synchronized void send(Json line) {
    add(line);
    flush();
  }

  static Json json(Feed.Write write) {
    return Json.of(
        "path", pack(write.path()),
        "from", Optional.ofNullable(write.from()).map(HelperConnection::pack),
        "acts", write.types().stream().map(ActionType::name).toList(),
        "by", Optional.ofNullable(write.author()).map(Authors::json),
        "read", write.readAt(),
        "inode", write.version().inode(),
        "version", write.version().hash());
  }

  /** A helper of an earlier release does not say what was done. Then no writer is named. */
  static Feed.Write write(Json line) {
    List<String> told = line.texts("acts");
    Set<ActionType> types =
        Stream.of(ActionType.values()).filter(type -> told.contains(type.name())).collect(toSet());
    return new Feed.Write(
        unpack(line.text("path").orElseThrow()),
        line.text("from").map(HelperConnection::unpack).orElse(null),
        types.isEmpty() ? EnumSet.of(ActionType.UNSEEN) : EnumSet.copyOf(types),
        line.fields().containsKey("by") ? Authors.parse(line.object("by")) : null,
        line.number("read").orElseGet(System::nanoTime),
        new FileVersion(
            line.number("inode").orElse(0L),
            line.number("version").orElse(FileVersion.UNKNOWN.hash())));
  }

  static Json json(Optional<WhoProblem> problem) {
    return Json.of(
        "problem", problem.map(WhoProblem::cause), "remedy", problem.map(WhoProblem::remedy));
  }

  /** A helper of an earlier release sends the cause without a remedy. */
  static Optional<WhoProblem> problem(Json line) {
    return line.text("problem")
        .map(
            cause ->
                new WhoProblem(
                    cause, line.text("remedy").orElse("run 'systemctl restart watchpot-who'")));
  }

  /** Returns a name as a text that loses no byte. */
  static String pack(String name) {
    return new String(Names.encode(name), ISO_8859_1);
  }

  static String unpack(String text) {
    return Names.decode(text.getBytes(ISO_8859_1));
  }

  boolean isOpen() {
    return channel.isOpen();
  }

  @GuardedBy("this")
  private void flush() {
    try {
      channel.write(ByteBuffer.wrap(output.toByteArray()));
    } catch (IOException e) {
      // The reading thread finds it closed, and tidies up.
      IOUtils.closeQuietly(channel);
    }
    output.reset();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
