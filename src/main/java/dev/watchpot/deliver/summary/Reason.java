package dev.watchpot.deliver.summary;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.format.Grant;
import org.jspecify.annotations.Nullable;

/** Why an event gets a line of its own. The gravest come first. */
enum Reason {
  /** Apart from other setuid files, since any user can make those. */
  SETUID_ROOT("setuid root"),
  CAPABILITIES("with capabilities"),
  DIFFERS("unlike their package"),
  SETUID("setuid"),
  CRASHED("crashed"),
  BORED("bored"),
  UNREADABLE("unreadable"),
  SETGID("setgid"),
  DEVICE("devices"),
  WRITABLE_BY_ALL("writable by all"),
  NOTABLE("notable"),
  AWAKE("awake"),
  READABLE("readable");

  final String words;

  Reason(String words) {
    this.words = words;
  }

  /** Returns the gravest reason, or null for an ordinary change and for a sign of life. */
  static @Nullable Reason of(Event event) {
    return switch (event.type()) {
      case WATCHING -> event.crashed() ? CRASHED : null;
      case HEARTBEAT -> null;
      case BORED -> BORED;
      case UNREADABLE -> UNREADABLE;
      case AWAKE -> AWAKE;
      case READABLE -> READABLE;
      case CREATED, DELETED, MODIFIED, ATTRIBUTES, MOVED -> ofChange(event);
    };
  }

  /** Older releases marked nothing as notable, so the rights are looked at anew. */
  private static @Nullable Reason ofChange(Event event) {
    Reason gravest = null;
    if (event.notable()) {
      gravest = has(event, PackageCheck.Verdict.DIFFERS) ? DIFFERS : NOTABLE;
    }
    for (Grant grant : Grant.of(event)) {
      Reason reason =
          switch (grant) {
            case SETUID -> event.after().orElseThrow().uid() == 0 ? SETUID_ROOT : SETUID;
            case CAPABILITIES -> CAPABILITIES;
            case SETGID -> SETGID;
            case DEVICE -> DEVICE;
            case WRITABLE_BY_ALL -> WRITABLE_BY_ALL;
          };
      gravest = gravest == null || reason.compareTo(gravest) < 0 ? reason : gravest;
    }
    return gravest;
  }

  static boolean has(Event event, PackageCheck.Verdict verdict) {
    return event.packageCheck().map(PackageCheck::verdict).orElse(null) == verdict;
  }
}
