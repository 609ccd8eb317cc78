package dev.watchpot.watch.content;

import static dev.watchpot.watch.fs.VerifiedRead.requireUnchanged;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNullElse;

import dev.watchpot.base.linux.FastSha256;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Encodings;
import dev.watchpot.watch.content.ReadPlan.Part;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.VerifiedRead;
import dev.watchpot.watch.snapshot.Content;
import dev.watchpot.watch.snapshot.Copies;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.NameList;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.NoSuchFileException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;

/**
 * Reads one entry. If that is no longer the version that the snapshot shows, it throws {@link
 * NoSuchFileException}. Thread-safe.
 */
final class EntryReader {
  private static final int MAX_SHARED_SETS = 1_000;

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

  /**
   * Returns the entry with one more part. A tail or attributes that cannot be read stay as they
   * are.
   */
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
      if (part == Part.CONTENT) {
        throw e;
      }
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
    // If the attributes were set after the stat, the next sweep would see only a new ctime, and
    // take that for a write.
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
      requireUnchanged(
          meta.sameVersion(slot.folder().stat(slot.names(), slot.index(), plan.traits())));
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
    var text = new ByteArrayOutputStream(0);
    String hash =
        new VerifiedRead(meta, plan.traits(), FastSha256.start(), plan.hashIfTouched(meta))
            .readAll(file, keeps ? text : null, isWanted);
    if (keeps && Encodings.decode(text.toByteArray()).isEmpty()) {
      return new Content(hash, Content.Copy.BINARY);
    }
    if (keeps && isWanted.getAsBoolean()) {
      copies.put(path, hash, text.toByteArray());
    }
    return new Content(hash, plan.copy());
  }

  private static void verify(Slot slot, Entry entry, ReadPlan plan) throws IOException {
    if (entry.meta().is(Metadata.LINK)) {
      requireUnchanged(
          entry.meta().sameVersion(slot.folder().stat(slot.names(), slot.index(), plan.traits())));
    } else if (!entry.isFolder()) {
      try (Source.Node file = slot.open()) {
        requireUnchanged(entry.meta().sameVersion(file.stat(plan.traits())));
      }
    }
  }

  /**
   * A log may grow while it is read, and that is no fault. But a write sets the mtime before the
   * size. A stat in between shows a new mtime with the old size, which would pass for a rewrite.
   */
  private static void verifyLog(Source.Node file, Metadata meta, ReadPlan plan) throws IOException {
    Metadata now = file.stat(plan.traits());
    boolean lookedEmpty =
        plan.earlier() != null
            && plan.earlier().meta().size() == meta.size()
            && now.size() > meta.size();
    requireUnchanged(
        !meta.hasOtherInode(now)
            && meta.mode() == now.mode()
            && now.size() >= meta.size()
            && !lookedEmpty);
  }

  private static boolean isFollowed(Entry entry) {
    return entry.meta().has(Metadata.FOLLOWED) && entry.target() != null;
  }
}
