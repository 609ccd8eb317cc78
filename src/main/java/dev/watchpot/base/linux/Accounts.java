package dev.watchpot.base.linux;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import dev.watchpot.base.path.Names;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The names of users and groups. If the name service is slow or down, the name is left out, so that
 * no sweep waits for it.
 */
public final class Accounts {
  public static final Accounts USERS =
      new Accounts(Path.of("/etc/passwd"), id -> ask(id, Libc::getpwuidR));
  public static final Accounts GROUPS =
      new Accounts(Path.of("/etc/group"), id -> ask(id, Libc::getgrgidR));

  /**
   * Long enough for a local cache such as sssd to answer. Once the service has been late, nobody
   * waits for it until it answers again.
   */
  private static final long TIMEOUT_MILLIS = 10;

  private static final long FILE_NANOS = MILLISECONDS.toNanos(100);
  private static final long ANSWER_NANOS = MINUTES.toNanos(5);
  private static final int MAX_KEPT = 10_000;

  private interface Lookup {
    int call(int id, Pointer entry, Pointer buffer, long size, long[] found);
  }

  private record Answer(Optional<String> name, long at) {}

  private final Path file;
  private final LongFunction<Optional<String>> service;
  private final Map<Long, Answer> answers = new ConcurrentHashMap<>();

  @GuardedBy("this")
  private Map<Long, String> local = Map.of();

  @GuardedBy("this")
  private @Nullable FileTime version;

  @GuardedBy("this")
  private long checkedAt = System.nanoTime() - FILE_NANOS;

  @GuardedBy("this")
  private @Nullable Thread asking;

  Accounts(Path file, LongFunction<Optional<String>> service) {
    this.file = file;
    this.service = service;
  }

  public synchronized Optional<String> name(long id) {
    boolean known = local.containsKey(id) || answers.containsKey(id);
    if (!known || System.nanoTime() - checkedAt >= FILE_NANOS) {
      readFile();
    }
    if (local.containsKey(id)) {
      return Optional.of(local.get(id));
    }
    Answer old = answers.get(id);
    if ((old == null || System.nanoTime() - old.at() > ANSWER_NANOS)
        && (asking == null || !asking.isAlive())) {
      if (answers.size() > MAX_KEPT) {
        answers.clear();
      }
      asking =
          Threads.start(
              "watchpot-names",
              () -> answers.put(id, new Answer(service.apply(id), System.nanoTime())));
      try {
        if (old == null) {
          asking.join(TIMEOUT_MILLIS);
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
    return Optional.ofNullable(answers.get(id)).flatMap(Answer::name);
  }

  @GuardedBy("this")
  private void readFile() {
    checkedAt = System.nanoTime();
    try {
      FileTime now = Files.getLastModifiedTime(file);
      if (!now.equals(version)) {
        Map<Long, String> names = new HashMap<>();
        // Not through a channel, which the interrupt of a stopping watch would close.
        try (var in = new FileInputStream(file.toFile())) {
          Names.decode(in.readAllBytes())
              .lines()
              .map(line -> line.split(":", -1))
              .filter(fields -> fields.length > 2 && fields[2].matches("\\d{1,10}"))
              .forEach(fields -> names.putIfAbsent(Long.valueOf(fields[2]), fields[0]));
        }
        local = names;
        version = now;
      }
    } catch (IOException e) {
      local = Map.of();
    }
  }

  private static Optional<String> ask(long id, Lookup lookup) {
    if (Linux.obstacle().isPresent()) {
      return Optional.empty();
    }
    // The buffer is large, since a group's entry lists all its members.
    try (var entry = new Memory(128);
        var buffer = new Memory(1 << 20)) {
      long[] found = new long[1];
      return lookup.call((int) id, entry, buffer, buffer.size(), found) == 0 && found[0] != 0
          ? Optional.of(entry.getPointer(0).getString(0, UTF_8.name()))
          : Optional.empty();
    }
  }
}
