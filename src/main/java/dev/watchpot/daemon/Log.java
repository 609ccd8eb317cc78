package dev.watchpot.daemon;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.OutputStreamAppender;
import dev.watchpot.api.Event;
import dev.watchpot.config.LogSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.output.ProxyOutputStream;
import org.slf4j.LoggerFactory;

/**
 * The daemon's log: logback's only appender, which swaps its destinations without losing a line.
 */
final class Log extends AppenderBase<ILoggingEvent> {
  /** One write and flush for this many lines. */
  private static final int CHUNK = 256;

  private final LoggerContext loggers = (LoggerContext) LoggerFactory.getILoggerFactory();
  private final Logger root = loggers.getLogger(Logger.ROOT_LOGGER_NAME);
  private final Runnable readerLeft;
  private List<Appender<ILoggingEvent>> destinations = List.of();

  Log(Runnable readerLeft) {
    this.readerLeft = readerLeft;
    loggers.reset();
    setContext(loggers);
    start();
    root.addAppender(this);
  }

  /** Returns the files that a log with these settings writes. */
  static List<Path> files(LogSettings settings) {
    List<Path> files = new ArrayList<>();
    if (settings.file() != null) {
      files.addAll(new RolledFile(settings.file()).all());
    }
    Stdio.OUT.file().ifPresent(files::add);
    Stdio.ERR.file().ifPresent(files::add);
    return files;
  }

  /** Follows these settings, and opens the file anew. If that fails, all stays as it was. */
  synchronized void configure(LogSettings settings) throws IOException {
    List<Appender<ILoggingEvent>> next = new ArrayList<>(List.of(console(settings)));
    if (settings.file() != null) {
      next.add(
          new RolledFile(settings.file())
              .open(loggers, new LineEncoder(new Lines(settings, Lines.Style.PLAIN))));
    }
    destinations.forEach(Appender::stop);
    destinations = next;
    root.setLevel(Level.convertAnSLF4JLevel(settings.level()));
  }

  void events(List<Event> events) {
    List<Event> chunk = new ArrayList<>();
    for (Event event : events) {
      if (root.isEnabledForLevel(Lines.levelOf(event))) {
        chunk.add(event);
      }
      if (chunk.size() == CHUNK) {
        flush(chunk);
      }
    }
    flush(chunk);
  }

  @Override
  protected void append(ILoggingEvent entry) {
    destinations.forEach(destination -> destination.doAppend(entry));
  }

  private void flush(List<Event> chunk) {
    if (!chunk.isEmpty()) {
      doAppend(
          new LoggingEvent(
              "", root, Level.INFO, "", null, new Object[] {new LineEncoder.Chunk(chunk)}));
      chunk.clear();
    }
  }

  private Appender<ILoggingEvent> console(LogSettings settings) {
    Lines.Style style = Stdio.OUT.style();
    var console = new OutputStreamAppender<ILoggingEvent>();
    console.setContext(loggers);
    console.setEncoder(new LineEncoder(new Lines(settings, style)));
    console.setOutputStream(
        new ProxyOutputStream(Stdio.OUT.open()) {
          @Override
          protected void handleIOException(IOException failure) {
            // A full disk may get better, and a service must outlive the journal.
            if (Stdio.isBrokenPipe(failure) && style != Lines.Style.JOURNAL) {
              readerLeft.run();
            }
          }

          @Override
          public void close() {}
        });
    console.start();
    return console;
  }
}
