package dev.watchpot.watch.who;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** How one fact about a process changed in its life. The first step starts with the process. */
final class Timeline<T> {
  private static final int MAX_STEPS = 8;

  /** /proc shows a change up to this long before the kernel tells of it. */
  private static final long LEAD_NANOS = MILLISECONDS.toNanos(2);

  private static final long TOLD = Long.MIN_VALUE;

  private record Step<T>(long since, @Nullable T value, long readAt) {}

  private final List<Step<T>> steps = new ArrayList<>(2);
  private boolean cut;

  Timeline() {
    steps.add(new Step<>(Long.MIN_VALUE, null, TOLD));
  }

  void change(long time, @Nullable T value) {
    if (steps.size() == MAX_STEPS) {
      cut = true;
      steps.remove(0);
      steps.set(0, new Step<>(Long.MIN_VALUE, null, TOLD));
    }
    steps.add(new Step<>(time, value, TOLD));
  }

  /** Notes what the latest step was found to be. */
  void learn(@Nullable T value, long now) {
    Step<T> last = steps.get(steps.size() - 1);
    if (last.value() == null && value != null) {
      steps.set(steps.size() - 1, new Step<>(last.since(), value, now));
    }
  }

  int stepAt(long time) {
    int step = steps.size() - 1;
    while (steps.get(step).since() > time) {
      step--;
    }
    return step;
  }

  /** Returns whether each change between two times was one to this very value. */
  boolean staysAt(T value, long from, long to) {
    return IntStream.rangeClosed(stepAt(from) + 1, stepAt(to))
        .allMatch(step -> value(step).equals(Optional.of(value)));
  }

  /** Returns whether a step has what the process got from its parent. */
  boolean isInherited(int step) {
    return step == 0 && !cut;
  }

  /** Returns a step's value, unless it was read so late that it may be the next one's. */
  Optional<T> value(int step) {
    Step<T> one = steps.get(step);
    boolean late =
        one.readAt() != TOLD
            && step + 1 < steps.size()
            && steps.get(step + 1).since() - one.readAt() < LEAD_NANOS;
    return late ? Optional.empty() : Optional.ofNullable(one.value());
  }
}
