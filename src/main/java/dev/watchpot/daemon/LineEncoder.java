package dev.watchpot.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.core.encoder.EncoderBase;
import dev.watchpot.api.Event;
import java.util.List;
import org.slf4j.event.Level;

/** Gives logback the bytes of our lines. */
final class LineEncoder extends EncoderBase<ILoggingEvent> {
  /** Events that travel through logback as the only argument of one entry. */
  record Chunk(List<Event> events) {}

  private final Lines lines;

  LineEncoder(Lines lines) {
    this.lines = lines;
  }

  @Override
  public byte[] encode(ILoggingEvent entry) {
    Object[] arguments = entry.getArgumentArray();
    if (arguments != null && arguments.length == 1 && arguments[0] instanceof Chunk chunk) {
      return chunk.events().stream().map(lines::of).collect(joining()).getBytes(UTF_8);
    }
    IThrowableProxy failure = entry.getThrowableProxy();
    String message =
        entry.getFormattedMessage()
            + (failure == null ? "" : ": " + failure.getClassName() + ": " + failure.getMessage());
    return lines
        .of(entry.getInstant(), Level.valueOf(entry.getLevel().toString()), message)
        .getBytes(UTF_8);
  }

  @Override
  public byte[] headerBytes() {
    return new byte[0];
  }

  @Override
  public byte[] footerBytes() {
    return new byte[0];
  }
}
