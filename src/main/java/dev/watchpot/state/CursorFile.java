package dev.watchpot.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import dev.watchpot.base.text.Words;
import dev.watchpot.state.History.Position;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/** A file in which a reader of the history keeps its place from one run to the next. */
public final class CursorFile {
  private static final Pattern FORM =
      Pattern.compile("watchpot-cursor ([0-9a-f]{32}) (\\d{1,18})\n");
  private static final int LONGEST = 100;

  private final Path file;
  private @Nullable Position saved;
  private @Nullable Position reached;

  /** Reads the file. One that is missing or empty stands before the first event. */
  public CursorFile(Path named) throws IOException {
    file = Files.exists(named) ? named.toRealPath() : named.toAbsolutePath();
    if (!Files.isRegularFile(file)) {
      if (Files.exists(file) || !Files.isDirectory(requireNonNull(file.getParent()))) {
        throw new IllegalArgumentException(
            file + " cannot be a cursor file; name a plain file, in a folder that exists");
      }
      return;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String text = new String(in.readNBytes(LONGEST), UTF_8);
      Matcher form = FORM.matcher(text);
      if (form.matches()) {
        saved = new Position(form.group(1), Long.parseLong(form.group(2)));
      } else if (!text.isEmpty()) {
        throw refusal("is damaged, or is no cursor file");
      }
    }
    reached = saved;
  }

  /** Gives {@code reader} the wanted events that are new. Returns how many were pruned unread. */
  public long read(History history, HistoryQuery query, IOConsumer<byte[]> reader)
      throws IOException {
    Position end =
        history
            .end()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "--cursor-file needs state that this version has saved; start or restart the daemon, and try again"));
    Position start = reached;
    if (start != null && !start.identity().equals(end.identity())) {
      throw refusal("is from another state folder");
    } else if (start != null && start.seq() > end.seq()) {
      throw refusal("is ahead of the history, which may have been restored from a backup");
    }
    history.read(query, start == null ? 0 : start.seq(), end, reader);
    // Counted last, since the daemon may prune while this reads.
    long pruned = start == null ? 0 : history.pruned(start.seq(), end);
    reached = end;
    return pruned;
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
            "watchpot-cursor " + reached.identity() + " " + reached.seq() + "\n",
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
    return new IllegalArgumentException(
        file
            + " "
            + why
            + ", and was left as it is; name another cursor file, or delete it to start at the oldest event");
  }
}
