package dev.watchpot.deliver.listener;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CountDownLatch;
import org.apache.commons.io.IOUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads all that a command prints, and logs its first and its last lines. */
final class Output implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(Output.class);
  private static final int FIRST_LINES = 200;
  private static final int LAST_LINES = 50;
  private static final int LONGEST_LINE = 2_000;

  private final InputStream stream;
  private final String label;
  private final CountDownLatch ended = new CountDownLatch(1);
  private final byte[] line = new byte[LONGEST_LINE];
  private int length;
  private long lines;
  private volatile String last = "";

  @GuardedBy("this")
  private final Deque<String> tail = new ArrayDeque<>();

  @GuardedBy("this")
  private long dropped;

  Output(InputStream stream, String label) {
    this.stream = stream;
    this.label = label;
  }

  @Override
  public void run() {
    byte[] chunk = new byte[8_192];
    try (stream) {
      for (int count = stream.read(chunk); count >= 0; count = stream.read(chunk)) {
        for (int i = 0; i < count; i++) {
          if (chunk[i] == '\n') {
            endLine();
          } else if (length < line.length) {
            line[length++] = chunk[i];
          }
        }
      }
    } catch (IOException e) {
      // It was closed, since too many were lingering.
    }
    endLine();
    logTail();
    ended.countDown();
  }

  /** Logs the last lines so far, even if a background child keeps the output open. */
  void awaitEnd(long millis) throws InterruptedException {
    try {
      ended.await(millis, MILLISECONDS);
    } finally {
      logTail();
    }
  }

  boolean hasEnded() {
    return ended.getCount() == 0;
  }

  /** Returns the last line as the end of a sentence, since it tends to say what went wrong. */
  String lastLineInBrackets() {
    return last.isEmpty() ? "" : " (" + last + ")";
  }

  void close() {
    IOUtils.closeQuietly(stream);
  }

  private void endLine() {
    String text = Names.decode(line, 0, length).stripTrailing();
    if (!text.isEmpty()) {
      last = length == line.length ? text + " [cut short]" : text;
      if (++lines <= FIRST_LINES) {
        LOG.info("{}: {}", label, last);
      } else {
        keep(last);
      }
    }
    length = 0;
  }

  private synchronized void keep(String text) {
    tail.add(text);
    if (tail.size() > LAST_LINES) {
      tail.remove();
      dropped++;
    }
  }

  private synchronized void logTail() {
    if (dropped > 0) {
      LOG.info("{}: ... {}, not logged ...", label, Words.count(dropped, "more line"));
    }
    tail.forEach(text -> LOG.info("{}: {}", label, text));
    tail.clear();
    dropped = 0;
  }
}
