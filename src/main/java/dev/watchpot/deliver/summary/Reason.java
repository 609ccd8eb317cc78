package dev.watchpot.deliver.summary;

import static java.util.stream.Collectors.toMap;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Grant;
import java.util.EnumSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Why an event gets a line of its own. The most serious come first. */
enum Reason {
  CRASHED("crash"),
  BORED("bored watch"),
  UNREADABLE("unreadable path"),
  /** Apart from other setuid files, since any user can make those. */
  SETUID_ROOT("setuid-root file"),
  CAPABILITIES("file with capabilities"),
  DIFFERS("altered file"),
  SETUID("setuid file"),
  SETGID("setgid file"),
  DEVICE("device"),
  WRITABLE_BY_ALL("world-writable path"),
  NOTABLE("notable change"),
  /** Notable, but brought by a package. Apart from the others, since one package can bring many. */
  PACKAGED("packaged file with special rights"),
  ACCOUNTS,
  SUDO,
  SSH,
  LOGIN,
  JOBS,
  SERVICES,
  LIBRARIES,
  BOOT,
  UPDATES,
  TRUST,
  MONITORING,
  CUSTOM,
  /** A setuid or setgid file that is known to have this mode in its package. */
  CONFIRMED("usual setuid or setgid file"),
  /** A packaged file that a run of the package manager has put right again. */
  RESTORED("restored file"),
  AWAKE("awake watch"),
  READABLE("readable path");

  private static final Map<String, Reason> SENSITIVE =
      EnumSet.range(ACCOUNTS, CUSTOM).stream().collect(toMap(Words::of, reason -> reason));

  private final String noun;

  Reason(String noun) {
    this.noun = noun;
  }

  Reason() {
    this("");
  }

  boolean isAlarm() {
    return compareTo(UNREADABLE) <= 0;
  }

  boolean isSensitive() {
    return compareTo(ACCOUNTS) >= 0 && compareTo(CUSTOM) <= 0;
  }

  boolean needsALook() {
    return compareTo(CUSTOM) <= 0;
  }

  /** Returns such as "2 altered files", or "2 in sudo". */
  String count(long count) {
    return isSensitive() ? Line.number(count) + " in " + Words.of(this) : Line.count(count, noun);
  }

  /** Returns the most serious reason, or null for an ordinary change and for a sign of life. */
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

  private static @Nullable Reason ofChange(Event event) {
    Reason notable = ofNotable(event);
    boolean matches = has(event, PackageCheck.Verdict.MATCHES);
    if (notable != null) {
      boolean confirmed =
          notable != DIFFERS && event.packageRun().filter(PackageRun::modeConfirmed).isPresent();
      return confirmed ? CONFIRMED : matches ? PACKAGED : notable;
    } else if (event.sensitive().isEmpty()
        || matches
        || event.planned().isPresent()
        || event.packageRun().flatMap(PackageRun::generated).isPresent()) {
      return null;
    }
    // A host with a newer Watchpot may know more values.
    return SENSITIVE.getOrDefault(event.sensitive().get(), CUSTOM);
  }

  /** Older releases marked nothing as notable, so the rights are looked at anew. */
  private static @Nullable Reason ofNotable(Event event) {
    Reason mostSerious = null;
    if (event.notable()) {
      mostSerious = has(event, PackageCheck.Verdict.DIFFERS) ? DIFFERS : NOTABLE;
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
      mostSerious = mostSerious == null || reason.compareTo(mostSerious) < 0 ? reason : mostSerious;
    }
    return mostSerious;
  }

  static boolean has(Event event, PackageCheck.Verdict verdict) {
    return event.packageCheck().map(PackageCheck::verdict).orElse(null) == verdict;
  }
}
