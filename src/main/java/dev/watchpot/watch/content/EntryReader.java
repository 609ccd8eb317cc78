package dev.watchpot.watch.content;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNullElse;

import dev.watchpot.base.hash.Sha256;
import dev.watchpot.base.linux.FastSha256;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Encodings;
import dev.watchpot.watch.content.ReadPlan.Part;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.snapshot.Content;
import dev.watchpot.watch.snapshot.Copies;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.NameList;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;
import java.security.MessageDigest;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;

/**
 * ReadPlan one entry. If that is no longer the version that the snapshot shows, it throws {@link
 * NoSuchFileException}. Thread-safe.
 */
final class EntryReader {
  private static final int MAX_SHARED_SETS = 1_000;
  private static final ThreadLocal<byte[]> BUFFER =
      ThreadLocal.withInitial(() -> new byte[32 * 1024]);

  /** Where an entry lies: its open folder, that folder's path, and its place among the names. */
  record Slot(Source.Node folder, String folderPath, NameList names, int index) {
    String name() {
      return names.name(index);
    }

    String path() {
      return Pathnames.child(folderPath, name());
    }

    Source.Node open() throws IOException {
      return folder.child(name());
    }
  }

  private final Copies copies;

  /** With SELinux every file has attributes, but there are only a few different sets. */
  private final Map<ExtendedAttributes, ExtendedAttributes> sharedSets = new ConcurrentHashMap<>();

  EntryReader(Copies copies) {
    this.copies = copies;
  }

  /** Returns the entry with one more part. A part that cannot be read stays as it is. */
  Entry read(Part part, Slot slot, Entry entry, ReadPlan plan, BooleanSupplier isWanted)
      throws IOException {
    try {
      return switch (part) {
        case ATTRIBUTES -> entry.withAttributes(attributes(slot, entry, plan));
        case TAIL ->
            entry.withContent(
                requireNonNullElse(entry.content(), ReadPlanner.UNREAD)
                    .with(tail(slot, entry.meta(), plan)));
        case CONTENT ->
            entry.withContent(content(slot, entry.meta(), plan, isWanted).with(entry.tail()));
      };
    } catch (NoSuchFileException | InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      // A change can show as any error, such as a share's stale handle.
      verify(slot, entry, plan);
      return entry;
    }
  }

  /** Returns the new lines of a file that is too large for a copy, if it grew. */
  Optional<String> appended(Slot slot, Metadata meta, ReadPlan plan) throws IOException {
    Entry earlier = plan.earlier();
    if (plan.copy() != Content.Copy.TOO_LARGE
        || earlier == null
        || earlier.tail() == null
        || earlier.meta().size() >= meta.size()) {
      return Optional.empty();
    }
    try (Source.Node file = slot.open()) {
      Optional<String> lines = Tails.appended(file, earlier.meta().size(), meta.size());
      verifyLog(file, meta, plan);
      return lines;
    }
  }

  private ExtendedAttributes attributes(Slot slot, Entry entry, ReadPlan plan) throws IOException {
    Source.Node folder = slot.folder();
    ExtendedAttributes found =
        ExtendedAttributes.of(
            (isFollowed(entry)
                    ? folder.attributes(slot.name())
                    : folder.attributes(slot.name(), NOFOLLOW_LINKS))
                .orElse(Map.of()));
    // Attributes that are newer than the ctime beside them would make that ctime look like a write.
    if (!found.equals(requireNonNullElse(entry.attributes(), ExtendedAttributes.NONE))) {
      verify(slot, entry, plan);
    }
    if (sharedSets.size() > MAX_SHARED_SETS) {
      sharedSets.clear();
    }
    return found.values().isEmpty() ? found : sharedSets.computeIfAbsent(found, same -> same);
  }

  private static Content.Tail tail(Slot slot, Metadata meta, ReadPlan plan) throws IOException {
    try (Source.Node file = slot.open()) {
      Content.Tail tail = Tails.read(file, meta.size(), plan.earlier());
      verifyLog(file, meta, plan);
      return tail;
    }
  }

  private Content content(Slot slot, Metadata meta, ReadPlan plan, BooleanSupplier isWanted)
      throws IOException {
    if (meta.is(Metadata.LINK)) {
      String target = slot.folder().readLink(slot.name());
      require(meta.sameVersion(slot.folder().stat(slot.names(), slot.index(), plan.traits())));
      return new Content(target, plan.copy());
    }
    try (Source.Node node = slot.open()) {
      return meta.is(Metadata.FOLDER)
          ? new Content(Long.toString(node.subvolume()), plan.copy())
          : file(node, slot.path(), meta, plan, isWanted);
    }
  }

  private Content file(
      Source.Node file, String path, Metadata meta, ReadPlan plan, BooleanSupplier isWanted)
      throws IOException {
    boolean keeps = plan.copy() == Content.Copy.KEPT;
    String known = plan.hashIfTouched(meta);
    if (keeps || meta.size() > ReadPlanner.LARGEST_COPY) {
      Metadata now = file.stat(plan.traits());
      require(meta.sameVersion(now) || (known != null && meta.sameButForTimes(now)));
    }
    var text = new ByteArrayOutputStream(0);
    String hash = hash(file, meta.size(), keeps ? text : OutputStream.nullOutputStream(), isWanted);
    Metadata now = file.stat(plan.traits());
    // The known hash is good in spite of newer times, for which the next sweep reads it again.
    require(meta.sameVersion(now) || (hash.equals(known) && meta.sameButForTimes(now)));
    if (keeps && Encodings.decode(text.toByteArray()).isEmpty()) {
      return new Content(hash, Content.Copy.BINARY);
    }
    if (keeps && isWanted.getAsBoolean()) {
      copies.put(path, hash, text.toByteArray());
    }
    return new Content(hash, plan.copy());
  }

  /**
   * ReadPlan no further than the size: a file that outgrows its reader must not keep it for ever.
   */
  private static String hash(
      Source.Node file, long size, OutputStream copy, BooleanSupplier isWanted) throws IOException {
    MessageDigest digest = FastSha256.start();
    try (InputStream in = file.read()) {
      byte[] buffer = BUFFER.get();
      for (long left = size; left > 0; ) {
        int count = in.read(buffer, 0, (int) Math.min(buffer.length, left));
        if (!isWanted.getAsBoolean()) {
          throw new InterruptedIOException();
        }
        if (count < 0) {
          break;
        }
        digest.update(buffer, 0, count);
        copy.write(buffer, 0, count);
        left -= count;
      }
    }
    return Sha256.finish(digest);
  }

  private static void verify(Slot slot, Entry entry, ReadPlan plan) throws IOException {
    if (entry.meta().is(Metadata.LINK)) {
      require(
          entry.meta().sameVersion(slot.folder().stat(slot.names(), slot.index(), plan.traits())));
    } else if (!entry.isFolder()) {
      try (Source.Node file = slot.open()) {
        require(entry.meta().sameVersion(file.stat(plan.traits())));
      }
    }
  }

  /**
   * A log may grow while it is read. But a write sets mtime before the size, and so can look empty.
   */
  private static void verifyLog(Source.Node file, Metadata meta, ReadPlan plan) throws IOException {
    Metadata now = file.stat(plan.traits());
    boolean lookedEmpty =
        plan.earlier() != null
            && plan.earlier().meta().size() == meta.size()
            && now.size() > meta.size();
    require(
        !meta.hasOtherInode(now)
            && meta.mode() == now.mode()
            && now.size() >= meta.size()
            && !lookedEmpty);
  }

  private static boolean isFollowed(Entry entry) {
    return entry.meta().has(Metadata.FOLLOWED) && entry.target() != null;
  }

  private static void require(boolean unchanged) throws NoSuchFileException {
    if (!unchanged) {
      throw new NoSuchFileException(null, null, "changed while it was read");
    }
  }
}
