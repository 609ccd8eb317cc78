package dev.watchpot.watch.packages;

import dev.watchpot.api.PackageCheck.Verdict;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Metadata;
import org.jspecify.annotations.Nullable;

/**
 * What dpkg knows of a place. It records no kinds, modes, owners or link targets.
 *
 * @param md5 "" for all but regular files, and for some of those
 * @param isFolder whether the package lists something in it
 * @param isExcluded whether dpkg is set up not to install it
 * @param override what {@code statoverride} says
 */
record DpkgClaim(
    Origin origin,
    String md5,
    DpkgStatus.@Nullable Conffile conffile,
    boolean isFolder,
    boolean isExcluded,
    @Nullable Rights override)
    implements Claim {
  /** Setuid, setgid, and write access for all. */
  private static final int GRANTS = 0b110_000_000_010;

  private static final int WRITABLE_BY_ALL = 0b010;
  private static final int STICKY_AND_WRITABLE_BY_ALL = 0b001_000_000_010;

  /** What the claims of one package share. {@code files} are its regular files. */
  record Origin(PackageRoot root, InstalledPackage owner, PathHashes files) {}

  /** An owner, a group and permissions. */
  record Rights(int uid, int gid, int mode) {
    static Rights of(Metadata meta) {
      return new Rights(meta.uid(), meta.gid(), meta.mode() & ~Metadata.TYPE);
    }
  }

  @Override
  public InstalledPackage owner() {
    return origin.owner();
  }

  @Override
  public boolean isConfigFile() {
    return conffile != null;
  }

  @Override
  public boolean isOverruledByOthers() {
    return owner().removed() || (conffile != null && conffile.obsolete());
  }

  @Override
  public String digest() {
    // Until it is set up, a new config file has a word in place of its hash.
    return conffile != null && conffile.md5().length() == 32 ? conffile.md5() : md5;
  }

  @Override
  public boolean recordsRightsOf(Metadata meta) {
    return Rights.of(meta).equals(override);
  }

  @Override
  public Verdict judgeMissing(Entry last) {
    return isExcluded ? Verdict.MATCHES : isOverruledByOthers() ? Verdict.UNKNOWN : Verdict.DIFFERS;
  }

  @Override
  public Verdict judge(EntryToCheck entry) {
    Metadata meta = entry.now().meta();
    if (digest().isEmpty()) {
      boolean fits =
          meta.is(Metadata.LINK) ? linkFits(entry) : meta.is(Metadata.FOLDER) && folderFits(entry);
      return fits && rightsFit(entry) ? Verdict.MATCHES : Verdict.UNKNOWN;
    }
    if (meta.is(Metadata.FILE) && entry.hash() == null) {
      return Verdict.UNKNOWN;
    }
    if (!digest().equals(entry.hash()) && !md5.equals(entry.hash())) {
      return owner().removed() ? Verdict.UNKNOWN : Verdict.DIFFERS;
    }
    return rightsFit(entry) ? Verdict.MATCHES : Verdict.UNKNOWN;
  }

  private boolean linkFits(EntryToCheck entry) {
    String target = entry.now().value();
    Entry before = entry.before();
    if (target == null) {
      return false;
    }
    return (before != null && !entry.isNew() && target.equals(before.value()))
        || (!isFolder
            && cameWithPackage(entry.now().meta().ctimeMillis())
            && origin
                .files()
                .has(
                    PathHashes.hash(
                        origin.root().place(PackageRoot.follow(entry.place(), target)))));
  }

  /**
   * dpkg does not say what kind a path is. If it lists nothing below it, the path may be meant for
   * a link.
   */
  private boolean folderFits(EntryToCheck entry) {
    Metadata meta = entry.now().meta();
    return isFolder
        || !entry.isNew()
        || cameWithPackage(meta.birth() == 0 ? meta.ctimeMillis() : meta.birth() / 1_000_000);
  }

  /** dpkg writes the list of a package once its files are in place. */
  private boolean cameWithPackage(long millis) {
    return millis <= owner().unpackedMillis();
  }

  private boolean rightsFit(EntryToCheck entry) {
    Metadata meta = entry.now().meta();
    Entry before = entry.before();
    if (meta.has(Metadata.NO_OWNER)
        || entry.hasUnrecordedChange()
        || entry.differsIn(ExtendedAttributes.CAPABILITIES)) {
      return false;
    }
    if (override != null && !meta.is(Metadata.LINK)) {
      return override.equals(Rights.of(meta));
    }
    if (before != null && !entry.isNew()) {
      return Rights.of(before.meta()).equals(Rights.of(meta));
    }
    // A chmod that follows the installation closely is part of the same change.
    if (meta.is(Metadata.FOLDER) && (meta.mode() & STICKY_AND_WRITABLE_BY_ALL) == WRITABLE_BY_ALL) {
      return false;
    }
    boolean grants = meta.is(Metadata.FILE) && (meta.mode() & GRANTS) != 0;
    return meta.uid() == 0 && meta.gid() == 0 && (!grants || cameWithPackage(meta.ctimeMillis()));
  }
}
