package dev.watchpot.app.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.format.Json;
import dev.watchpot.watch.planned.CommandLock;
import dev.watchpot.watch.planned.Window;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * What {@code watchpot expect} asks of the daemon. Both ends check it.
 *
 * @param followsCommand whether the client holds the {@link CommandLock} of this id
 * @param login who ran sudo, by the client's own word
 */
public record WindowRequest(
    long id,
    String label,
    List<String> paths,
    Duration length,
    boolean followsCommand,
    @Nullable String login) {
  private static final long IDS = 1L << 62;
  private static final int LONGEST_LABEL = 200;
  private static final int LONGEST_LOGIN = 64;

  /** Refuses what no window can have. */
  public WindowRequest {
    require(id > 0 && id < IDS, "the window's id is out of range");
    require(!label.isBlank(), "the label is empty; say in a word or two what the work is");
    require(
        label.length() <= LONGEST_LABEL,
        "the label has over " + LONGEST_LABEL + " characters; shorten it");
    require(
        length.toMillis() > 0 && length.compareTo(Window.LONGEST) <= 0,
        "--for must be above 0, and " + Durations.format(Window.LONGEST) + " at most");
    require(
        paths.stream().allMatch(path -> path.startsWith("/")), "a window's paths must be absolute");
    label = Names.lossy(label);
    paths = List.copyOf(paths);
    // It goes into the log beside the kernel's word, so it must not be able to pass for more.
    login =
        login != null && login.length() <= LONGEST_LOGIN && login.matches("[\\w.@\\\\$-]+")
            ? login
            : null;
  }

  public static long newId() {
    return ThreadLocalRandom.current().nextLong(1, IDS);
  }

  public static WindowRequest from(Json request) {
    return new WindowRequest(
        request.number("id").orElse(0L),
        request.text("label").orElse(""),
        request.objects("paths").stream().map(path -> path.name("path").orElse("")).toList(),
        Duration.ofMillis(request.number("for_ms").orElse(0L)),
        request.flag("follows_command"),
        request.text("login").orElse(null));
  }

  public Json json() {
    Json json =
        Json.of(
            "command",
            "expect",
            "id",
            id,
            "label",
            label,
            "paths",
            paths.stream()
                .map(path -> Json.of("path", path, "path_base64", Json.exact(path)))
                .toList(),
            "for_ms",
            length.toMillis(),
            "follows_command",
            followsCommand,
            "login",
            login);
    require(
        json.toString().getBytes(UTF_8).length < ControlServer.LONGEST_REQUEST,
        "these are too many paths for one window; name the folders above them");
    return json;
  }

  /** Returns the window that a user gets who asks now, on the socket in this folder. */
  public Window window(String user, Instant now, Path folder) {
    return new Window(
        id,
        label,
        paths,
        now,
        now.plus(length),
        login == null || login.equals(user) ? user : user + " (sudo by " + login + ", it says)",
        followsCommand ? Names.of(CommandLock.file(folder)) : null);
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new UsageException(otherwise);
    }
  }
}
