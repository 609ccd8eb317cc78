package dev.watchpot.watch.pending;

import dev.watchpot.watch.diff.Change;
import java.util.List;
import java.util.concurrent.TimeoutException;

/**
 * One step between finding a change and reporting it. It holds the changes that may not go on yet,
 * and adds what it learns to the others.
 *
 * <p>A gate that holds changes belongs before the one that reads. After that, a hold drops the
 * verdicts and the copies of the changes, unless it adds them again and its reason {@linkplain
 * WaitReason#keepsVersion keeps the version}.
 */
public interface Gate {
  /**
   * Checks the changes that the earlier gates have let through.
   *
   * @throws TimeoutException if a call on the disk has hung, so that the sweep has to look again
   */
  void check(Batch batch) throws InterruptedException, TimeoutException;

  /**
   * Checks the changes that {@linkplain WaitReason#keepsVersion keep their version}, just before
   * {@code newer} ones replace some of them. What no gate holds now is reported first.
   */
  default void checkBefore(List<Change> newer, Batch batch) throws InterruptedException {}
}
