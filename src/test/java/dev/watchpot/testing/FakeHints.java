package dev.watchpot.testing;

import dev.watchpot.watch.hints.Hints;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/** Hints that a test gives by hand. */
public final class FakeHints implements Hints {
  private final Runnable onHint;
  private final Set<String> hinted = new HashSet<>();
  private final Set<String> queued = new HashSet<>();

  public FakeHints(Runnable onHint) {
    this.onHint = onHint;
  }

  public synchronized void hint(String path) {
    hinted.add(path);
    onHint.run();
  }

  /** Leaves a hint in the kernel's queue, where only {@link #catchUp} finds it. */
  public synchronized void queue(String path) {
    queued.add(path);
  }

  @Override
  public boolean areComplete() {
    return true;
  }

  @Override
  public synchronized void catchUp() {
    hinted.addAll(queued);
    queued.clear();
  }

  @Override
  public synchronized Optional<Set<String>> take() {
    Set<String> taken = Set.copyOf(hinted);
    hinted.clear();
    return Optional.of(taken);
  }
}
