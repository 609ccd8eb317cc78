package dev.watchpot.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import dev.watchpot.base.text.UsageException;
import dev.watchpot.base.text.Words;
import dev.watchpot.state.History.Position;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/** A file in which a reader of the history keeps its place from one run to the next. */
public final class CursorFile {
  /** Up to version 1.2, the file had no time. */
  private static final Pattern FORM =
      Pattern.compile("watchpot-cursor ([0-9a-f]{32}) (\\d{1,18})(?: (-?\\d{1,18}))?\n");

  private static final int LONGEST = 100;

  private final Path file;
  private @Nullable Position saved;
  private @Nullable Position reached;

  /** Reads the file. One that is missing or empty stands before the first event. */
  public CursorFile(Path named) throws IOException {
    file = Files.exists(named) ? named.toRealPath() : named.toAbsolutePath();
    if (!Files.isRegularFile(file)) {
      if (Files.exists(file) || !Files.isDirectory(requireNonNull(file.getParent()))) {
        throw new UsageException(
            file + " cannot be a cursor file; name a plain file, in a folder that exists");
      }
      return;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String text = new String(in.readNBytes(LONGEST), UTF_8);
      Matcher form = FORM.matcher(text);
      if (form.matches()) {
        saved =
            new Position(
                form.group(1),
                Long.parseLong(form.group(2)),
                form.group(3) == null ? 0 : Long.parseLong(form.group(3)));
      } else if (!text.isEmpty()) {
        throw refusal("is damaged, or is no cursor file");
      }
    }
    reached = saved;
  }

  /**
   * Gives {@code reader} the wanted events that are new. Returns a warning if some were dropped
   * unread, or may come again.
   */
  public Optional<String> read(History history, HistoryQuery query, IOConsumer<byte[]> reader)
      throws IOException {
    Position end =
        history
            .end()
            .orElseThrow(
                () ->
                    new UsageException(
                        "--cursor-file needs state that this version has saved; start or restart the daemon, and try again"));
    Position start = reached;
    if (start != null && !start.identity().equals(end.identity())) {
      throw refusal("is from another state folder");
    }
    // A restored state gives the same numbers to other events. Those are all later than the last
    // one that was shown.
    boolean restored = start != null && !history.leadsThrough(start, end);
    long after =
        start == null ? 0 : restored ? history.lastBefore(start.millis(), end) : start.seq();
    history.read(query, after, end, reader);
    // Counted last, since the daemon may prune while this reads.
    long pruned = start == null ? 0 : history.pruned(after, end);
    reached = end;
    if (restored) {
      return Optional.of(
          "the state was restored from an older copy, so some of these events may have been shown before");
    }
    return pruned == 0
        ? Optional.empty()
        : Optional.of(
            "the history has dropped "
                + Words.count(pruned, "event")
                + " unread; read it more often, or raise history-keep or history-max-size");
  }

  /** Replaces the file in one step, if the place has moved. To be called once all is printed. */
  public void save() throws IOException {
    if (reached == null || reached.equals(saved)) {
      return;
    }
    try {
      Path next = Files.createTempFile(requireNonNull(file.getParent()), ".watchpot-cursor", "");
      try {
        Files.writeString(
            next,
            "watchpot-cursor "
                + reached.identity()
                + " "
                + reached.seq()
                + " "
                + reached.millis()
                + "\n",
            WRITE,
            SYNC);
        Files.move(next, file, ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(next);
      }
    } catch (IOException e) {
      throw new IOException(
          "cannot write the cursor file "
              + file
              + " ("
              + Words.reason(e)
              + "), so these events will be printed again; let this user write in its folder",
          e);
    }
    saved = reached;
  }

  private IllegalArgumentException refusal(String why) {
    return new UsageException(
        file
            + " "
            + why
            + ", and was left as it is; name another cursor file, or delete it to start at the oldest event");
  }
}
