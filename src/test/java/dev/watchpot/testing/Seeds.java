package dev.watchpot.testing;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The seeds of a simulation. The properties simulation.first and simulation.seeds choose others.
 */
public final class Seeds {
  private Seeds() {}

  /** Returns {@code count} seeds in a run of all tests, and otherwise the first third of them. */
  public static List<Integer> upTo(int count) {
    int first = Integer.getInteger("simulation.first", 0);
    int usual = Boolean.getBoolean(Shell.ALL_TESTS) ? count : count / 3;
    return IntStream.range(first, first + Integer.getInteger("simulation.seeds", usual))
        .boxed()
        .toList();
  }
}
