package dev.watchpot.deliver.summary;

import java.util.List;

/** How many lines one part of a page wants, and how many it gets. */
final class Share {
  private final int wanted;
  private final int perTurn;
  private int lines;

  Share(int wanted) {
    this(0, wanted, 1);
  }

  /** It gets the {@code least} lines even if there is no room for them. */
  Share(int least, int wanted, int perTurn) {
    this.wanted = wanted;
    this.perTurn = perTurn;
    lines = Math.min(least, wanted);
  }

  /**
   * Gives lines to each share in turn, until the room is used up or none wants more. Returns how
   * many lines are left, which is below zero if the shares need more than the room.
   */
  static int divide(int room, List<Share> shares) {
    int left = room - shares.stream().mapToInt(Share::lines).sum();
    while (left > 0 && shares.stream().anyMatch(share -> share.lines < share.wanted)) {
      for (Share share : shares) {
        int more = Math.min(left, Math.min(share.perTurn, share.wanted - share.lines));
        share.lines += more;
        left -= more;
      }
    }
    return left;
  }

  int lines() {
    return lines;
  }
}
