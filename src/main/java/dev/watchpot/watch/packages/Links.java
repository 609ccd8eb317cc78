package dev.watchpot.watch.packages;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.snapshot.Metadata;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** The checks for links that packages ship, or that their scripts make. */
final class Links {
  private static final String ALTERNATIVES = "/etc/alternatives";
  private static final Pattern SERVICE =
      Pattern.compile("((/usr)?/lib/systemd/(system|user)|/etc/(rc\\.d/)?init\\.d|/etc/sv)/[^/]+");

  private Links() {}

  /**
   * One that is removed must have led into this run, or to a manual, since those come and go with
   * the chosen program.
   */
  static boolean isAlternative(Candidate link) throws IOException {
    Installation system = link.system();
    String target = link.target().orElse(null);
    if (target == null) {
      return false;
    }
    return link.isGone()
        ? system.ownerInRun(target).isPresent() || Pathnames.within(target, "/usr/share/man")
        : system.isPackaged(target)
            && isRegistered(target, system)
            && system.matches(system.root().resolve(target));
  }

  static boolean leadsToAlternative(Candidate link) throws IOException {
    Installation system = link.system();
    String target = link.target().orElse(Pathnames.TOP);
    if (!Pathnames.parent(target).equals(ALTERNATIVES)) {
      return false;
    }
    return link.isGone()
        ? !system.exists(target)
        : isRegistered(link.place(), system) && system.matches(system.root().resolve(target));
  }

  private static boolean isRegistered(String place, Installation system) throws IOException {
    for (String folder : List.of("/var/lib/dpkg/alternatives", "/var/lib/alternatives")) {
      Set<String> lines = system.linesIn(folder);
      if (lines.contains(place) || lines.contains(place.replaceFirst("^/usr", ""))) {
        return true;
      }
    }
    return false;
  }

  static boolean isShipped(Candidate link) {
    return !link.isGone()
        && link.meta().is(Metadata.LINK)
        && link.system()
            .ownerInRun(link.place())
            .filter(owner -> link.meta().ctimeMillis() <= owner.unpackedMillis())
            .isPresent();
  }

  /**
   * A package that was removed leaves nothing to compare, so then it is enough that it listed the
   * target.
   */
  static boolean leadsIntoRun(Candidate link) {
    Installation system = link.system();
    return link.target().flatMap(system::ownerInRun).isPresent()
        && (link.isGone() || link.destination().filter(system::matches).isPresent());
  }

  static boolean enablesServiceOfRun(Candidate link) {
    Installation system = link.system();
    String overridden = system.root().place("/lib/systemd/system/" + Pathnames.name(link.place()));
    return link.target().filter(SERVICE.asMatchPredicate()).isPresent()
        && leadsIntoRun(link)
        && (!system.isPackaged(overridden) || system.isListedInRun(overridden));
  }

  static boolean masksUnitOfRun(Candidate link) {
    Installation system = link.system();
    String unit = system.root().place("/lib/systemd/system/" + Pathnames.name(link.place()));
    return link.target().equals(Optional.of("/dev/null"))
        && system.ownerInRun(unit).isPresent()
        && (link.isGone() || !system.exists(unit));
  }
}
