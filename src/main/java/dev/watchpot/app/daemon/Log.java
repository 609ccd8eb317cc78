package dev.watchpot.app.daemon;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.stream.Collectors.joining;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.app.config.LogSettings;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.linux.Errno;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.lists.Prefetch;
import dev.watchpot.base.text.Words;
import dev.watchpot.engine.EventLog;
import dev.watchpot.schedule.Timekeeper;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * The daemon's log: logback's only appender, which swaps its destinations without losing a line.
 */
final class Log extends AppenderBase<ILoggingEvent> implements EventLog {
  /** One write for this many lines. */
  private static final int CHUNK = 256;

  private static final Duration STALLED = ofSeconds(1);
  private static final Duration PROBLEM = ofSeconds(30);

  private final LoggerContext loggers = (LoggerContext) LoggerFactory.getILoggerFactory();
  private final ch.qos.logback.classic.Logger root = loggers.getLogger(Logger.ROOT_LOGGER_NAME);
  private final StandardOutput out =
      new StandardOutput(
          Stdio.OUT.open(),
          Threads.pool("watchpot-messages"),
          Timekeeper.system(),
          this::wordLoss,
          this::noteFailure);
  private final Runnable readerLeft;
  private volatile Lines console = new Lines(LogSettings.DEFAULT, Lines.Style.PLAIN);

  @GuardedBy("this")
  private @Nullable LogFile file;

  @GuardedBy("this")
  private long lostLines;

  private final Health health;

  Log(Runnable readerLeft, Health health) {
    this.health = health;
    this.readerLeft = readerLeft;
    loggers.reset();
    setContext(loggers);
    start();
    root.addAppender(this);
    // Its client logs every attempt, and its settings. The listener says what matters in one line.
    loggers.getLogger("org.apache.kafka").setLevel(ch.qos.logback.classic.Level.OFF);
  }

  /** Returns the files that a log with these settings writes. */
  static List<Path> files(LogSettings settings) {
    List<Path> files = new ArrayList<>();
    if (settings.file() != null) {
      files.addAll(LogFile.withRolls(settings.file()));
    }
    Stdio.OUT.file().ifPresent(files::add);
    Stdio.ERR.file().ifPresent(files::add);
    return files;
  }

  /** New settings whose file is open, so that nothing can keep them from taking effect. */
  final class Prepared implements AutoCloseable {
    private final LogSettings settings;
    private @Nullable LogFile unused;

    private Prepared(LogSettings settings) throws IOException {
      this.settings = settings;
      unused = settings.file() == null ? null : new LogFile(settings.file());
    }

    void apply() {
      synchronized (Log.this) {
        LogFile old = file;
        file = unused;
        unused = old;
        // The new file gets a fresh start. If it fails too, its first line says so.
        if (lostLines > 0) {
          noteLostLines();
        }
        console = new Lines(settings, Stdio.OUT.style());
        root.setLevel(ch.qos.logback.classic.Level.convertAnSLF4JLevel(settings.level()));
        loggers
            .getLogger(Listener.class)
            .setLevel(root.isDebugEnabled() ? null : ch.qos.logback.classic.Level.OFF);
      }
    }

    @Override
    public void close() {
      IOUtils.closeQuietly(unused);
    }
  }

  /** Opens the file anew, and changes nothing yet. */
  Prepared prepare(LogSettings settings) throws IOException {
    return new Prepared(settings);
  }

  /**
   * Reports whether standard output is held up. Only time shows that, so a timer has to call this.
   */
  void checkOutput() {
    if (out.isStalledFor(PROBLEM)) {
      health.report(
          Health.Area.LOG,
          "output",
          Trouble.problem(
              "the log is held up: the reader of standard output has stopped reading",
              "let that program go on, or restart it; without a state-dir, the watches wait for it"));
    } else {
      health.clear(Health.Area.LOG, "output");
    }
  }

  void showProgress(String line) {
    if (console.settings().format() == LogSettings.Format.TEXT) {
      out.showProgress(line);
    }
  }

  /** Prints the messages that are still waiting. */
  void flush() {
    out.flush();
  }

  /** Gives the waiting messages a moment, so that they come before what follows from them. */
  void awaitMessages() throws InterruptedException {
    if (!isStalled()) {
      NANOSECONDS.timedJoin(Threads.start("watchpot-flush", out::flush), STALLED.toNanos());
    }
  }

  @Override
  public boolean isStalled() {
    return out.isStalledFor(STALLED);
  }

  @Override
  public void print(List<Event> events) {
    for (List<Event> chunk : enabled(events)) {
      out.print(chunk.stream().map(console::of).collect(joining()));
    }
  }

  @Override
  public void save(List<Event> events) {
    if (console.settings().file() != null) {
      for (List<Event> chunk : enabled(events)) {
        saveWords(lines -> chunk.stream().map(lines::of).collect(joining()));
      }
    }
  }

  @Override
  protected void append(ILoggingEvent entry) {
    IThrowableProxy cause = entry.getThrowableProxy();
    tell(
        entry.getInstant(),
        Level.valueOf(entry.getLevel().toString()),
        entry.getFormattedMessage()
            + (cause == null ? "" : ": " + cause.getClassName() + ": " + cause.getMessage()));
    if (cause != null && root.isDebugEnabled()) {
      ThrowableProxyUtil.asString(cause)
          .lines()
          .skip(1)
          .forEach(line -> tell(entry.getInstant(), Level.DEBUG, "  " + line.strip()));
    }
  }

  private void tell(Instant time, Level level, String message) {
    out.post(console.of(time, level, message));
    saveWords(lines -> lines.of(time, level, message));
  }

  private Iterable<List<Event>> enabled(List<Event> events) {
    return Prefetch.chunks(
        events,
        CHUNK,
        some ->
            some.stream().filter(event -> root.isEnabledForLevel(Lines.levelOf(event))).toList());
  }

  private synchronized void saveWords(Function<Lines, String> words) {
    if (file != null) {
      var plain = new Lines(console.settings(), Lines.Style.PLAIN);
      String text = words.apply(plain);
      if (!text.isEmpty()) {
        write(file, plain, text);
      }
    }
  }

  @GuardedBy("this")
  private void write(LogFile into, Lines plain, String text) {
    try {
      if (lostLines == 0) {
        into.write(text);
        return;
      }
      String news = lostLinesText();
      into.write(plain.of(Instant.now(), Level.WARN, news) + text);
      out.post(console.of(Instant.now(), Level.WARN, news));
      noteLostLines();
    } catch (IOException e) {
      String why = "cannot write the log file " + plain.settings().file() + ": " + Words.reason(e);
      if (lostLines == 0) {
        out.post(
            console.of(
                Instant.now(), Level.ERROR, why + "; its lines are lost until that is fixed"));
      }
      lostLines += text.lines().count();
      health.report(
          Health.Area.LOG,
          "file",
          Trouble.problem(
              why,
              (Errno.NO_SPACE.is(e)
                      ? "make room on that disk"
                      : "let Watchpot write there, or choose another log.file")
                  + ", and run: watchpot reload"));
    }
  }

  @GuardedBy("this")
  private String lostLinesText() {
    return "the log file can be written again; it lacks " + Words.count(lostLines, "line");
  }

  @GuardedBy("this")
  private void noteLostLines() {
    health.report(
        Health.Area.LOG,
        "file",
        Trouble.note(lostLinesText(), "'watchpot history' still has the events")
            .forADayFrom(Instant.now()));
    lostLines = 0;
  }

  private String wordLoss(long messages) {
    return console.of(
        Instant.now(),
        Level.WARN,
        "standard output was not read, so it lacks " + Words.count(messages, "message"));
  }

  private void noteFailure(IOException e) {
    // A full disk may get better, and a service must outlive the journal.
    if (Stdio.isBrokenPipe(e) && console.style() != Lines.Style.JOURNAL) {
      readerLeft.run();
    }
  }
}
