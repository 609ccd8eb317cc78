package dev.watchpot.state;

import dev.watchpot.api.Event;
import java.util.Set;

/** A kind of change that a listener or a query can be limited to. */
public enum Only {
  NOTABLE,
  SENSITIVE,
  /**
   * The mode, owner, group, ACL or capabilities have changed, perhaps together with the content.
   */
  RIGHTS;

  private static final Set<String> OF_RIGHTS = Set.of("mode", "uid", "gid", "acl", "capabilities");

  boolean holdsFor(Event change) {
    return switch (this) {
      case NOTABLE -> change.notable();
      case SENSITIVE -> change.sensitive().isPresent();
      case RIGHTS -> change.changed().stream().anyMatch(OF_RIGHTS::contains);
    };
  }
}
