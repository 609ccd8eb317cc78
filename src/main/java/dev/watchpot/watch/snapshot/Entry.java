package dev.watchpot.watch.snapshot;

import dev.watchpot.api.Event;
import dev.watchpot.api.Stat;
import org.jspecify.annotations.Nullable;

/**
 * One entry of a snapshot, unpacked.
 *
 * @param attributes null while they are unknown
 */
public record Entry(
    Metadata meta,
    @Nullable Folder child,
    @Nullable LinkTarget target,
    @Nullable Content content,
    @Nullable ExtendedAttributes attributes) {
  public Entry(Metadata meta, @Nullable Folder child, @Nullable LinkTarget target) {
    this(meta, child, target, null, null);
  }

  /** Returns a placeholder for an entry that has a name but has never been seen. */
  public static Entry unseen(Folder knowledge) {
    return new Entry(Metadata.UNSEEN, knowledge, null);
  }

  /**
   * Returns a placeholder for a folder whose move has been reported, while some entries in it are
   * still held.
   */
  public Entry vacated() {
    return new Entry(
        new Metadata(
            0,
            0,
            0,
            0,
            0,
            meta.inode(),
            meta.birth(),
            0,
            0,
            0,
            0,
            isOrWasPublic() ? 0 : Metadata.PRIVATE_TARGET),
        child,
        null);
  }

  /** Returns whether everyone may get at it, or could before it {@linkplain #vacated moved}. */
  public boolean isOrWasPublic() {
    return isSeen() ? meta.isPublic() : meta.inode() != 0 && !meta.has(Metadata.PRIVATE_TARGET);
  }

  public Event.Kind kind() {
    return switch (meta.mode() & Metadata.TYPE) {
      case Metadata.FILE -> Event.Kind.FILE;
      case Metadata.FOLDER -> Event.Kind.DIRECTORY;
      case Metadata.LINK -> Event.Kind.SYMLINK;
      default -> Event.Kind.OTHER;
    };
  }

  public Stat stat() {
    String followed = meta.has(Metadata.FOLLOWED) && target != null ? target.real() : null;
    return new Stat(
        meta.size(),
        Metadata.instant(meta.mtime(), meta.mtimeNanos()),
        Metadata.instant(meta.ctime(), meta.ctimeNanos()),
        meta.mode() & ~Metadata.TYPE,
        Integer.toUnsignedLong(meta.uid()),
        Integer.toUnsignedLong(meta.gid()),
        meta.is(Metadata.FILE) ? value() : null,
        meta.is(Metadata.LINK) ? value() : followed);
  }

  /** Returns a file's hash or a link's text, if it was read. */
  public @Nullable String value() {
    return content == null || isUnreadable() ? null : content.value();
  }

  /** Returns the {@link #value}, or the hash that a file had before it became unreadable. */
  public @Nullable String lastKnownValue() {
    return content == null ? null : content.value();
  }

  public Content.@Nullable Tail tail() {
    return content == null ? null : content.tail();
  }

  /** Returns whether it is a file whose content was wanted, and could not be read. */
  public boolean isUnreadable() {
    return meta.is(Metadata.FILE) && content != null && content.copy() == Content.Copy.UNREADABLE;
  }

  public boolean isFolder() {
    return meta.is(Metadata.FOLDER);
  }

  public boolean isSeen() {
    return meta.mode() != 0;
  }

  public Entry withChild(@Nullable Folder other) {
    return new Entry(meta, other, target, content, attributes);
  }

  public Entry withContent(@Nullable Content other) {
    return new Entry(meta, child, target, other, attributes);
  }

  public Entry withAttributes(@Nullable ExtendedAttributes other) {
    return new Entry(meta, child, target, content, other);
  }
}
