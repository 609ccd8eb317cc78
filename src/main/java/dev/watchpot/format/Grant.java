package dev.watchpot.format;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Attributes;
import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.Stat;
import java.util.List;
import java.util.Optional;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A right that a change can give, which makes the change notable. The most dangerous come first.
 */
public enum Grant {
  SETUID,
  CAPABILITIES,
  SETGID,
  DEVICE,
  WRITABLE_BY_ALL;

  /** The detail of an event that tells of a new device. */
  public static final String A_DEVICE = "a device";

  private static final int ALL_WRITE_BIT = 2;
  private static final int SETUID_BIT = 1 << 11;
  private static final int SETGID_BIT = 1 << 10;
  private static final int EXECUTE_BITS = 0b001_001_001;
  private static final int STICKY_BIT = 1 << 9;

  /** Returns what an event's entry grants now, and did not grant before. */
  public static List<Grant> of(Event event) {
    Stat after = event.after().orElse(null);
    if (after == null || event.type() == Event.Type.MOVED || isModest(event, after)) {
      return List.of();
    }
    return Stream.of(values())
        .filter(grant -> grant.isNew(event, event.before().orElse(null), after))
        .toList();
  }

  /** Returns such as "setuid root". */
  public String text(Event event) {
    Attributes names = event.attributesAfter();
    return switch (this) {
      case SETUID ->
          "setuid " + requireNonNullElse(names.owner(), event.after().orElseThrow().uid());
      case SETGID ->
          "setgid " + requireNonNullElse(names.group(), event.after().orElseThrow().gid());
      case CAPABILITIES -> "capabilities " + names.capabilities();
      case DEVICE -> A_DEVICE;
      case WRITABLE_BY_ALL -> "writable by all";
    };
  }

  /** Nearly every entry grants none of these, which is quick to see. */
  private static boolean isModest(Event event, Stat after) {
    return (after.mode() & (SETUID_BIT | SETGID_BIT | ALL_WRITE_BIT)) == 0
        && event.attributesAfter().capabilities() == null
        && event.detail().isEmpty();
  }

  private boolean isNew(Event event, @Nullable Stat before, Stat after) {
    Event.Kind kind = event.kind().orElse(Event.Kind.OTHER);
    String capabilities = event.attributesAfter().capabilities();
    return switch (this) {
      case SETUID ->
          kind == Event.Kind.FILE && givesIdentity(event, before, after, SETUID_BIT, Stat::uid);
      case SETGID ->
          kind == Event.Kind.FILE && givesIdentity(event, before, after, SETGID_BIT, Stat::gid);
      case CAPABILITIES ->
          capabilities != null && !capabilities.equals(event.attributesBefore().capabilities());
      case DEVICE -> event.detail().equals(Optional.of(A_DEVICE));
      case WRITABLE_BY_ALL ->
          isOpenToAll(kind, after) && (before == null || !isOpenToAll(kind, before));
    };
  }

  /**
   * A right also counts as new if the owner has changed, if more users get it, or if the file was
   * replaced by one that no package brought.
   */
  private static boolean givesIdentity(
      Event event, @Nullable Stat before, Stat after, int bit, ToLongFunction<Stat> id) {
    if ((after.mode() & bit) == 0 || before == null) {
      return (after.mode() & bit) != 0;
    }
    boolean swapped =
        event.changed().contains("inode")
            && event
                .packageCheck()
                .filter(check -> check.verdict() == PackageCheck.Verdict.MATCHES)
                .isEmpty();
    return swapped
        || (after.mode() & ~before.mode() & (bit | EXECUTE_BITS)) != 0
        || id.applyAsLong(before) != id.applyAsLong(after);
  }

  private static boolean isOpenToAll(Event.Kind kind, Stat stat) {
    return (stat.mode() & ALL_WRITE_BIT) != 0
        && kind != Event.Kind.SYMLINK
        && !(kind == Event.Kind.DIRECTORY && (stat.mode() & STICKY_BIT) != 0);
  }
}
