package dev.watchpot.state;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import java.util.Set;

/** What can explain a change, so that it may be left out. A notable change never is. */
public enum Skip {
  PLANNED(1),
  PACKAGED(2),
  GENERATED(4);

  /**
   * The bit of a change that a run of the package manager explains. A message counts those even if
   * it skips them.
   */
  static final int BY_A_RUN = 8;

  /** It is saved with each event. */
  private final int bit;

  Skip(int bit) {
    this.bit = bit;
  }

  /** Returns the bits of all that explains an event. */
  static int bits(Event event) {
    if (event.notable() || !event.type().isChange()) {
      return 0;
    }
    boolean matches =
        event
            .packageCheck()
            .filter(check -> check.verdict() == PackageCheck.Verdict.MATCHES)
            .isPresent();
    boolean generated = event.packageRun().flatMap(PackageRun::generated).isPresent();
    return (event.planned().isPresent() ? PLANNED.bit : 0)
        | (matches ? PACKAGED.bit : 0)
        | (generated ? GENERATED.bit : 0)
        | ((matches || generated) && event.packageRun().isPresent() ? BY_A_RUN : 0);
  }

  static int bits(Set<Skip> some) {
    return some.stream().mapToInt(skip -> skip.bit).sum();
  }
}
