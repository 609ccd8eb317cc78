package dev.watchpot.scan;

import dev.watchpot.api.Event;
import dev.watchpot.api.Stat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One entry of a snapshot, unpacked. */
public final class Entry {
  final Meta meta;
  final @Nullable Folder child;
  final @Nullable Lead lead;
  final @Nullable Content content;

  Entry(Meta meta, @Nullable Folder child, @Nullable Lead lead, @Nullable Content content) {
    this.meta = meta;
    this.child = child;
    this.lead = lead;
    this.content = content;
  }

  /** Returns a stand-in for an entry that has a name but has never been seen. */
  static Entry unseen(Folder knowledge) {
    return new Entry(new Meta(), knowledge, null, null);
  }

  public Event.Kind kind() {
    return switch (meta.mode & Meta.TYPE) {
      case Meta.FILE -> Event.Kind.FILE;
      case Meta.FOLDER -> Event.Kind.DIRECTORY;
      case Meta.LINK -> Event.Kind.SYMLINK;
      default -> Event.Kind.OTHER;
    };
  }

  public Optional<Content> content() {
    return Optional.ofNullable(content);
  }

  public Stat stat() {
    String target =
        meta.is(Meta.LINK) ? value() : meta.has(Meta.FOLLOWED) && lead != null ? lead.real() : null;
    return new Stat(
        meta.size,
        Meta.instant(meta.mtime, meta.mtimeNanos),
        Meta.instant(meta.ctime, meta.ctimeNanos),
        meta.mode & ~Meta.TYPE,
        Integer.toUnsignedLong(meta.uid),
        Integer.toUnsignedLong(meta.gid),
        meta.is(Meta.FILE) ? value() : null,
        target);
  }

  @Nullable String value() {
    return content == null ? null : content.value();
  }

  boolean isFolder() {
    return meta.is(Meta.FOLDER);
  }

  boolean isSeen() {
    return meta.mode != 0;
  }

  Entry with(@Nullable Folder other) {
    return new Entry(meta, other, lead, content);
  }
}
