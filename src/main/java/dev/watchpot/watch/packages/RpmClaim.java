package dev.watchpot.watch.packages;

import dev.watchpot.api.PackageCheck.Verdict;
import dev.watchpot.format.Capabilities;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Metadata;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What rpm knows of a place.
 *
 * @param uid null if the owner's name has no known number, and likewise {@code gid}
 * @param verified the properties that the package wants to have checked
 * @param installed whether rpm has put this package's version of the file there
 */
record RpmClaim(
    InstalledPackage owner,
    String algorithm,
    int mode,
    @Nullable Integer uid,
    @Nullable Integer gid,
    long size,
    String hash,
    String target,
    String capabilities,
    long flags,
    long verified,
    boolean installed)
    implements Claim {
  private static final int CONFIG = 1;
  private static final int MISSING_OK = 1 << 3;
  private static final int GHOST = 1 << 6;

  private static final int VERIFY_DIGEST = 1;
  private static final int VERIFY_TARGET = 1 << 2;
  private static final int VERIFY_USER = 1 << 3;
  private static final int VERIFY_GROUP = 1 << 4;
  private static final int VERIFY_MODE = 1 << 6;
  private static final int VERIFY_CAPABILITIES = 1 << 8;

  @Override
  public boolean isConfigFile() {
    return (flags & CONFIG) != 0;
  }

  @Override
  public boolean isOverruledByOthers() {
    return !installed;
  }

  @Override
  public String digest() {
    return isGhost() ? "" : hash;
  }

  @Override
  public boolean recordsRightsOf(Metadata meta) {
    return mode == meta.mode()
        && Objects.equals(uid, meta.uid())
        && Objects.equals(gid, meta.gid());
  }

  @Override
  public Verdict judgeMissing(Entry last) {
    return !installed || isGhost() || (flags & MISSING_OK) != 0 ? Verdict.UNKNOWN : Verdict.DIFFERS;
  }

  @Override
  public Verdict judge(EntryToCheck entry) {
    Metadata meta = entry.now().meta();
    // A ghost is a path that the package lists, but that something else creates.
    if (!installed || isGhost()) {
      return Verdict.UNKNOWN;
    }
    if (!meta.is(mode & Metadata.TYPE)) {
      return Verdict.DIFFERS;
    }
    boolean owned = !meta.has(Metadata.NO_OWNER);
    List<Verdict> parts =
        List.of(
            content(entry),
            capabilities(entry),
            meta.is(Metadata.LINK)
                ? Verdict.MATCHES
                : compare(VERIFY_MODE, mode, owned ? meta.mode() : null),
            compare(VERIFY_USER, uid, owned ? meta.uid() : null),
            compare(VERIFY_GROUP, gid, owned ? meta.gid() : null));
    return parts.contains(Verdict.DIFFERS)
        ? Verdict.DIFFERS
        : parts.contains(Verdict.UNKNOWN) || entry.hasUnrecordedChange()
            ? Verdict.UNKNOWN
            : Verdict.MATCHES;
  }

  private boolean isGhost() {
    return (flags & GHOST) != 0;
  }

  private Verdict content(EntryToCheck entry) {
    Entry now = entry.now();
    return switch (now.kind()) {
      case FILE ->
          now.meta().size() != size
              ? compare(VERIFY_DIGEST, size, now.meta().size())
              : compare(VERIFY_DIGEST, hash, entry.hash());
      case SYMLINK -> compare(VERIFY_TARGET, target, now.value());
      case DIRECTORY -> Verdict.MATCHES;
      default -> Verdict.UNKNOWN;
    };
  }

  private Verdict capabilities(EntryToCheck entry) {
    ExtendedAttributes attributes = entry.now().attributes();
    boolean wanted = !Set.of("", "(none)", "=").contains(capabilities);
    if (attributes == null) {
      return wanted ? Verdict.UNKNOWN : Verdict.MATCHES;
    }
    if (!wanted || !entry.has(ExtendedAttributes.CAPABILITIES)) {
      return compare(VERIFY_CAPABILITIES, wanted, entry.has(ExtendedAttributes.CAPABILITIES));
    }
    // Older versions of libcap write "= cap_net_raw+ep" for "cap_net_raw=ep".
    String expected = capabilities.replaceFirst("^= ([^+ ]+)\\+", "$1=");
    String actual = Capabilities.text(attributes.bytes(ExtendedAttributes.CAPABILITIES));
    // With several clauses, there are more ways to say the same.
    return expected.contains(" ") && !expected.equals(actual)
        ? Verdict.UNKNOWN
        : compare(VERIFY_CAPABILITIES, expected, actual);
  }

  private Verdict compare(int property, @Nullable Object expected, @Nullable Object actual) {
    if (expected == null || actual == null) {
      return Verdict.UNKNOWN;
    }
    return expected.equals(actual)
        ? Verdict.MATCHES
        : (verified & property) != 0 ? Verdict.DIFFERS : Verdict.UNKNOWN;
  }
}
