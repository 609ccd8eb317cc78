package dev.watchpot.scan;

import static java.util.Objects.requireNonNullElseGet;

import dev.watchpot.api.Watch;
import dev.watchpot.scan.Content.Copy;
import dev.watchpot.text.Encodings;
import dev.watchpot.text.Keys;
import dev.watchpot.text.Names;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Adds to a snapshot what stat cannot tell: links' targets, hashes, and copies for diffs. */
public final class ContentReader {
  private static final int LARGEST_COPY = 256 * 1024;

  /**
   * A snapshot with its contents.
   *
   * @param torn the files that changed while they were read
   * @param copied the paths whose copies may have become outdated
   */
  public record Result(Folder tree, Set<String> torn, Set<String> copied) {}

  private final Scanner scanner;
  private final Copies copies;
  private final LongConsumer progress;
  private final boolean hashesAll;
  private final Watch.Diff diff;

  ContentReader(Scanner scanner, Copies copies, LongConsumer progress) {
    this.scanner = scanner;
    this.copies = copies;
    this.progress = progress;
    hashesAll = scanner.watch.compare() == Watch.Compare.CONTENT;
    diff = scanner.watch.diff();
  }

  /**
   * Reads what differs between two snapshots, but nothing below an {@code unreadable} path. With
   * {@code all}, it checks every entry against the settings. Returns nothing if a read has hung.
   */
  public Optional<Result> read(Folder old, Folder now, Set<String> unreadable, boolean all)
      throws InterruptedException {
    var round = new Round(unreadable, all);
    Supplier<Folder> tree = round.plan(Keys.TOP, old, now, true, true);
    boolean done =
        round.shift.run(scanner.watch.stallAfter(), () -> progress.accept(round.filesRead.get()));
    return done ? Optional.of(new Result(tree.get(), round.torn, round.copied)) : Optional.empty();
  }

  private Copy wanted(Meta file, boolean inPublic) {
    if (diff == Watch.Diff.NONE || !file.is(Meta.FILE)) {
      return Copy.UNWANTED;
    } else if (diff == Watch.Diff.PUBLIC && !(inPublic && file.isPublic())) {
      return Copy.PRIVATE;
    }
    return file.size > LARGEST_COPY ? Copy.TOO_LARGE : Copy.KEPT;
  }

  private final class Round {
    final Crew.Shift shift = scanner.crew.new Shift();
    final Set<String> torn = ConcurrentHashMap.newKeySet();
    final Set<String> copied = new HashSet<>();
    final AtomicLong filesRead = new AtomicLong();
    private final Set<String> unreadable;
    private final boolean all;

    Round(Set<String> unreadable, boolean all) {
      this.unreadable = unreadable;
      this.all = all;
    }

    /** Queues the reads below a folder, and returns what builds it once they are done. */
    Supplier<Folder> plan(
        String path, Folder old, Folder now, boolean wasPublic, boolean isPublic) {
      boolean everyEntry = all || (diff == Watch.Diff.PUBLIC && wasPublic != isPublic);
      if (old.equals(now) && !everyEntry) {
        return () -> now;
      }
      var draft = new Draft(now, now.names);
      List<Runnable> assembly = new ArrayList<>();
      old.names.merge(
          now.names,
          (i, j) -> {
            if (i >= 0 && j >= 0 && !everyEntry && old.sameEntry(i, now, j)) {
              return;
            }
            Entry before = entry(old, i);
            Entry after = entry(now, j);
            Supplier<String> key =
                () -> Keys.child(path, i < 0 ? now.names.name(j) : old.names.name(i));
            planBelow(key, before, after, wasPublic, isPublic)
                .ifPresent(child -> assembly.add(() -> draft.setChild(j, child.get())));
            if (before != null && before.content != null && before.content.copy() == Copy.KEPT) {
              copied.add(key.get());
            }
            if (after != null && after.meta.has(Meta.REPORTED)) {
              plan(key, before, after, isPublic, content -> draft.setContent(j, content));
            }
          });
      return () -> {
        assembly.forEach(Runnable::run);
        return draft.build();
      };
    }

    /** A folder that has gone is walked too, since the copies below it are outdated. */
    private Optional<Supplier<Folder>> planBelow(
        Supplier<String> key,
        @Nullable Entry before,
        @Nullable Entry after,
        boolean wasPublic,
        boolean isPublic) {
      Folder was = before == null ? null : before.child;
      if (after != null && after.child != null) {
        return Optional.of(
            plan(
                key.get(),
                requireNonNullElseGet(was, after.child::emptied),
                after.child,
                wasPublic && before != null && before.meta.isPublic(),
                isPublic && after.meta.isPublic()));
      } else if (was != null) {
        plan(key.get(), was, was.emptied(), false, false);
      }
      return Optional.empty();
    }

    private void plan(
        Supplier<String> key,
        @Nullable Entry before,
        Entry after,
        boolean inPublic,
        Consumer<@Nullable Content> result) {
      Meta meta = after.meta;
      Content known =
          after.content == null && before != null && meta.sameVersion(before.meta)
              ? before.content
              : after.content;
      Copy copy = wanted(meta, inPublic);
      boolean needed =
          meta.is(Meta.LINK) || (meta.is(Meta.FILE) && (hashesAll || copy == Copy.KEPT));
      if (!needed) {
        result.accept(copy == Copy.UNWANTED ? null : new Content(null, copy));
      } else if (known != null && known.value() != null && copy != Copy.KEPT) {
        result.accept(new Content(known.value(), copy));
      } else if (known != null
          && (isSettled(known.copy()) || (known.copy() == Copy.UNREADABLE && !all))) {
        result.accept(known);
      } else {
        queue(key.get(), meta, copy, result);
      }
    }

    private void queue(String path, Meta meta, Copy copy, Consumer<@Nullable Content> result) {
      if (copy == Copy.KEPT) {
        copied.add(path);
      }
      result.accept(new Content(null, copy == Copy.PRIVATE ? copy : Copy.UNREADABLE));
      if (!Keys.withinAny(path, unreadable)) {
        shift.add(
            meta.has(Meta.LOOSE),
            worker -> {
              worker.at(path);
              try {
                if (!shift.isAbandoned()) {
                  result.accept(
                      meta.is(Meta.LINK)
                          ? new Content(
                              Names.of(Files.readSymbolicLink(scanner.source.path(path))), copy)
                          : readFile(path, meta, copy, worker));
                }
              } catch (IOException e) {
                // Without a hash, stat decides.
                if (e instanceof NoSuchFileException) {
                  torn.add(path);
                }
              }
              filesRead.incrementAndGet();
            });
      }
    }

    private Content readFile(String path, Meta expected, Copy copy, Crew.Worker worker)
        throws IOException {
      MessageDigest digest = sha256();
      var text = new ByteArrayOutputStream();
      try (Source.Node file = scanner.source.open(path)) {
        verify(file, expected, worker);
        try (InputStream in = file.read()) {
          byte[] buffer = new byte[(int) Math.min(64 * 1024, expected.size + 1)];
          long total = 0;
          // A file that outgrows its reader must not keep it for ever.
          for (int count = in.read(buffer);
              count >= 0 && total <= expected.size && !shift.isAbandoned();
              count = in.read(buffer)) {
            worker.at(path);
            digest.update(buffer, 0, count);
            text.write(buffer, 0, copy == Copy.KEPT ? count : 0);
            total += count;
          }
        }
        verify(file, expected, worker);
      }
      String hash = HexFormat.of().formatHex(digest.digest());
      if (copy == Copy.KEPT && Encodings.decode(text.toByteArray()).isEmpty()) {
        return new Content(hash, Copy.BINARY);
      }
      if (copy == Copy.KEPT && !shift.isAbandoned()) {
        copies.put(path, hash, text.toByteArray());
      }
      return new Content(hash, copy);
    }
  }

  private static @Nullable Entry entry(Folder folder, int index) {
    return index < 0 ? null : folder.entry(index);
  }

  private static boolean isSettled(Copy copy) {
    return copy == Copy.KEPT || copy == Copy.BINARY;
  }

  /** The bytes count only if they are those of the very version that the snapshot shows. */
  private static void verify(Source.Node file, Meta expected, Crew.Worker worker)
      throws IOException {
    file.stat(true, worker.meta);
    if (!expected.sameVersion(worker.meta)) {
      throw new NoSuchFileException(null, null, "changed while it was read");
    }
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }
}
