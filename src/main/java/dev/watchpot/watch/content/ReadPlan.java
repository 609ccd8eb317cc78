package dev.watchpot.watch.content;

import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.snapshot.Content;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Metadata;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is still to be read of an entry.
 *
 * @param copy whether a copy is to be kept, or why not
 * @param earlier the version before, where its tail or its hash is of use
 */
record ReadPlan(Set<Part> parts, Content.Copy copy, Traits traits, @Nullable Entry earlier) {
  /**
   * In the order of reading. The tail comes first, since the other parts fail for a log that grows
   * meanwhile.
   */
  enum Part {
    TAIL,
    ATTRIBUTES,
    /** A file's hash and copy, a link's target, or a subvolume's number. */
    CONTENT
  }

  boolean has(Part part) {
    return parts.contains(part);
  }

  /** Returns whether the file's text may end up in an event. */
  boolean showsText() {
    return copy == Content.Copy.KEPT || copy == Content.Copy.TOO_LARGE;
  }

  /** Returns the hash that the file still has if it was only touched on its way to {@code meta}. */
  @Nullable String hashIfTouched(Metadata meta) {
    return earlier != null && earlier.meta().sameButForTimes(meta) ? earlier.value() : null;
  }

  ReadPlan without(Part part) {
    Set<Part> rest = EnumSet.noneOf(Part.class);
    rest.addAll(parts);
    rest.remove(part);
    return new ReadPlan(rest, copy, traits, earlier);
  }
}
