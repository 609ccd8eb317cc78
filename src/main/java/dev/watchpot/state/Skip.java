package dev.watchpot.state;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import java.util.Set;

/** What can explain a change, so that it may be left out. A notable change never is. */
public enum Skip {
  PLANNED(1),
  PACKAGED(2);

  /** It is saved with each event. */
  private final int bit;

  Skip(int bit) {
    this.bit = bit;
  }

  /** Returns the bits of all that explains an event. */
  static int bits(Event event) {
    boolean matches =
        event
            .packageCheck()
            .filter(check -> check.verdict() == PackageCheck.Verdict.MATCHES)
            .isPresent();
    return event.notable() || !event.type().isChange()
        ? 0
        : (event.planned().isPresent() ? PLANNED.bit : 0) | (matches ? PACKAGED.bit : 0);
  }

  static int bits(Set<Skip> some) {
    return some.stream().mapToInt(skip -> skip.bit).sum();
  }
}
