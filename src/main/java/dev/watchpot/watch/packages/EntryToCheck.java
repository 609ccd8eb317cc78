package dev.watchpot.watch.packages;

import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Metadata;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An entry to be judged.
 *
 * @param before what was at its path, which may be of another kind; null if it is new there
 * @param hash a file's hash in hex, if a claim wants one and this very version could be read
 */
record EntryToCheck(String place, @Nullable Entry before, Entry now, @Nullable String hash) {
  boolean isNew() {
    return before == null || before.kind() != now.kind();
  }

  /** Returns whether the entry has an extended attribute, as far as is known. */
  boolean has(String attribute) {
    ExtendedAttributes attributes = now.attributes();
    return attributes != null && attributes.values().containsKey(attribute);
  }

  boolean hasAcl() {
    return has(ExtendedAttributes.ACL) || has(ExtendedAttributes.DEFAULT_ACL);
  }

  /** Returns whether something has changed that neither dpkg nor rpm records. */
  boolean hasUnrecordedChange() {
    int flags = Metadata.IMMUTABLE | Metadata.APPEND_ONLY;
    if (before == null || isNew()) {
      return hasAcl() || now.meta().has(flags);
    }
    ExtendedAttributes old = before.attributes();
    ExtendedAttributes current = now.attributes();
    // A signature in an attribute comes with each new version of a file.
    boolean sameFile = !before.meta().hasOtherInode(now.meta());
    return ((before.meta().flags() ^ now.meta().flags()) & flags) != 0
        || differsIn(ExtendedAttributes.ACL)
        || differsIn(ExtendedAttributes.DEFAULT_ACL)
        || (sameFile && old != null && current != null && !old.others().equals(current.others()));
  }

  /** Returns whether an attribute has changed. One that was not known counts as absent. */
  boolean differsIn(String attribute) {
    ExtendedAttributes old = before == null || isNew() ? null : before.attributes();
    return Objects.requireNonNullElse(old, ExtendedAttributes.NONE)
        .differsIn(
            attribute, Objects.requireNonNullElse(now.attributes(), ExtendedAttributes.NONE));
  }
}
