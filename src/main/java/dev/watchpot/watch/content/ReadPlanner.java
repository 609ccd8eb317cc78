package dev.watchpot.watch.content;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Watch;
import dev.watchpot.watch.content.ReadPlan.Part;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.snapshot.Content;
import dev.watchpot.watch.snapshot.Content.Copy;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Metadata;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides what has to be read of an entry. It touches no file. */
final class ReadPlanner {
  static final int LARGEST_COPY = 256 * 1024;
  static final Content UNREAD = new Content(null, Copy.UNWANTED);

  /** Whether everyone may get at the folder that holds an entry. */
  enum Access {
    PUBLIC,
    PRIVATE
  }

  /**
   * An entry with all that is known of it already, and what is still to be read.
   *
   * @param isRetry whether reading this very version has failed before
   */
  record Need(Entry entry, ReadPlan plan, boolean isRetry) {
    boolean isMet() {
      return plan.parts().isEmpty();
    }

    boolean isForTheHasher() {
      return plan.has(Part.CONTENT)
          && entry.meta().is(Metadata.FILE)
          && entry.meta().size() > Hasher.LARGE_BYTES;
    }

    Need withHash(@Nullable String hash) {
      return new Need(
          entry.withContent(new Content(hash, plan.copy(), entry.tail())),
          plan.without(Part.CONTENT),
          false);
    }
  }

  private final Watch watch;
  private final Source source;
  private final boolean statIsEnough;

  ReadPlanner(Watch watch, Source source) {
    this.watch = watch;
    this.source = source;
    statIsEnough = watch.compare() == Watch.Compare.STAT && watch.diff() == Watch.Diff.NONE;
  }

  static boolean hasCopy(Entry entry) {
    return entry.content() != null && entry.content().copy() == Copy.KEPT;
  }

  /** Returns whether an entry needs nothing, where that is quick to tell. */
  boolean needsNoRead(Folder folder, int index) {
    return statIsEnough && folder.isPlainFile(index);
  }

  /** Works out the need of an entry, given an {@code earlier} one that may be the same version. */
  Need of(@Nullable Entry earlier, Entry entry, Traits traits, Access access) {
    Metadata meta = entry.meta();
    Entry same = earlier != null && meta.sameVersion(earlier.meta()) ? earlier : entry;
    Set<Part> parts = EnumSet.noneOf(Part.class);
    Entry known = withAttributes(entry, same, earlier, traits, parts);
    if (meta.has(Metadata.GENERATED) && meta.is(Metadata.FILE)) {
      return new Need(known, new ReadPlan(Set.of(), Copy.UNWANTED, traits, null), false);
    }
    Copy copy = wanted(meta, access);
    Content old =
        requireNonNullElse(entry.content() == null ? same.content() : entry.content(), UNREAD);
    Content content = content(meta, old, copy, parts);
    if (hasTail(meta, copy)) {
      content = content.with(old.tail());
      // A held file may turn out to be a move later. Its tail was then compared with no earlier
      // version.
      boolean mayBeOutdated =
          watch.compare() == Watch.Compare.GROWTH
              && earlier != null
              && earlier.meta().size() < meta.size();
      if (old.tail() == null || mayBeOutdated) {
        parts.add(Part.TAIL);
      }
    }
    boolean compares = parts.contains(Part.TAIL) || parts.contains(Part.CONTENT);
    return new Need(
        // The very same object, so that two snapshots share it.
        known.withContent(content.equals(UNREAD) ? null : content.equals(old) ? old : content),
        new ReadPlan(parts, copy, traits, compares ? earlier : null),
        !parts.contains(Part.ATTRIBUTES) && old.copy() == Copy.UNREADABLE);
  }

  /** Returns what is left of the need of a file that has turned out to be private. */
  Need ofPrivate(Entry file, ReadPlan planned) {
    ReadPlan left = planned;
    if (!hasValue(file.meta(), Copy.PRIVATE)) {
      left = left.without(Part.CONTENT);
    }
    if (!hasTail(file.meta(), Copy.PRIVATE)) {
      left = left.without(Part.TAIL);
    }
    return new Need(
        file.withContent(new Content(file.value(), Copy.PRIVATE, file.tail())),
        new ReadPlan(left.parts(), Copy.PRIVATE, left.traits(), left.earlier()),
        false);
  }

  private Entry withAttributes(
      Entry entry, Entry same, @Nullable Entry earlier, Traits traits, Set<Part> parts) {
    if (entry.attributes() != null) {
      return entry;
    } else if (same.attributes() != null || !source.isNative()) {
      return entry.withAttributes(same.attributes());
    } else if (!traits.has(Trait.ATTRIBUTES)) {
      return entry.withAttributes(ExtendedAttributes.NONE);
    }
    parts.add(Part.ATTRIBUTES);
    // If the read fails, the entry keeps the last known attributes, so that a later read still
    // finds the change.
    return entry.withAttributes(earlier == null ? null : earlier.attributes());
  }

  /**
   * Returns what is still true of {@code old}. If the content has to be read, it returns what the
   * entry keeps if that read fails.
   */
  private Content content(Metadata meta, Content old, Copy copy, Set<Part> parts) {
    if (!hasValue(meta, copy)) {
      return new Content(null, copy);
    } else if (old.value() != null && old.copy() != Copy.UNREADABLE && copy != Copy.KEPT) {
      return new Content(old.value(), copy);
    } else if (old.value() != null && (old.copy() == Copy.KEPT || old.copy() == Copy.BINARY)) {
      return new Content(old.value(), old.copy());
    }
    parts.add(Part.CONTENT);
    return old.copy() == Copy.UNREADABLE
        ? old
        : new Content(null, copy == Copy.PRIVATE ? copy : Copy.UNREADABLE);
  }

  private Copy wanted(Metadata file, Access access) {
    if (watch.diff() == Watch.Diff.NONE || !file.is(Metadata.FILE)) {
      return Copy.UNWANTED;
    } else if (watch.diff() == Watch.Diff.PUBLIC && !(access == Access.PUBLIC && file.isPublic())) {
      return Copy.PRIVATE;
    }
    return file.size() > LARGEST_COPY ? Copy.TOO_LARGE : Copy.KEPT;
  }

  private boolean hasValue(Metadata meta, Copy copy) {
    return meta.is(Metadata.LINK)
        || meta.has(Metadata.SUBVOLUME)
        || (meta.is(Metadata.FILE)
            && (watch.compare() == Watch.Compare.CONTENT || copy == Copy.KEPT));
  }

  private boolean hasTail(Metadata meta, Copy copy) {
    return meta.is(Metadata.FILE)
        && (watch.compare() == Watch.Compare.GROWTH || copy == Copy.KEPT || copy == Copy.TOO_LARGE);
  }
}
