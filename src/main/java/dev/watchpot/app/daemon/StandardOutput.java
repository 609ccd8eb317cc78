package dev.watchpot.app.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.base.path.Names;
import dev.watchpot.schedule.Timekeeper;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.LongFunction;

/** The log's stream, whose reader may stop reading. Messages wait in a queue, or are counted. */
final class StandardOutput {
  static final int MAX_WAITING_CHARS = 2 << 20;
  private static final long IDLE = Long.MIN_VALUE;

  private final OutputStream out;
  private final Executor thread;
  private final Timekeeper time;
  private final LongFunction<String> wordLoss;
  private final Consumer<IOException> onFailure;

  /** It is held for as long as the reader takes, so no watch and no listener asks for it. */
  private final Object writing = new Object();

  @GuardedBy("writing")
  private boolean showsProgress;

  @GuardedBy("this")
  private StringBuilder waiting = new StringBuilder();

  @GuardedBy("this")
  private long dropped;

  @GuardedBy("this")
  private boolean flushIsDue;

  private volatile long writingSince = IDLE;

  /** {@code wordLoss} makes the line that tells how many messages were dropped. */
  StandardOutput(
      OutputStream out,
      Executor thread,
      Timekeeper time,
      LongFunction<String> wordLoss,
      Consumer<IOException> onFailure) {
    this.out = out;
    this.thread = thread;
    this.time = time;
    this.wordLoss = wordLoss;
    this.onFailure = onFailure;
  }

  /** Has a message printed soon, and never waits. */
  synchronized void post(String message) {
    if (dropped > 0 || waiting.length() >= MAX_WAITING_CHARS) {
      dropped++;
    } else {
      waiting.append(message);
    }
    if (!flushIsDue) {
      flushIsDue = true;
      thread.execute(this::flush);
    }
  }

  /** Prints the messages that are waiting and then the text, however long the reader takes. */
  void print(String text) {
    synchronized (writing) {
      String messages = takeWaiting();
      if (!messages.isEmpty() || !text.isEmpty()) {
        showProgress("");
        write(messages);
        write(text);
      }
    }
  }

  void flush() {
    print("");
  }

  /** Shows a line on a terminal until the next one comes. What does not fit is cut, not wrapped. */
  void showProgress(String line) {
    synchronized (writing) {
      if (showsProgress || !line.isEmpty()) {
        write("\r\033[K\033[?7l" + Names.printable(line) + "\033[?7h\r");
        showsProgress = !line.isEmpty();
      }
    }
  }

  /** Returns whether one write has been waiting for the reader for this long. */
  boolean isStalledFor(Duration span) {
    long since = writingSince;
    return since != IDLE && time.nanoTime() - since >= span.toNanos();
  }

  private synchronized String takeWaiting() {
    String messages = waiting + (dropped == 0 ? "" : wordLoss.apply(dropped));
    waiting = new StringBuilder();
    dropped = 0;
    flushIsDue = false;
    return messages;
  }

  private void write(String text) {
    if (!text.isEmpty()) {
      writingSince = time.nanoTime();
      try {
        out.write(text.getBytes(UTF_8));
      } catch (IOException e) {
        onFailure.accept(e);
      } finally {
        writingSince = IDLE;
      }
    }
  }
}
