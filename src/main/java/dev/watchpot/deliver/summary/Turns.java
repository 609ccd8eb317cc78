package dev.watchpot.deliver.summary;

/** Shares out lines fairly. */
final class Turns {
  private Turns() {}

  /** Gives one line to each in turn, until there are none left or nobody wants more. */
  static int[] share(int lines, int[] wanted) {
    int[] shares = new int[wanted.length];
    int left = lines;
    for (int before = Integer.MAX_VALUE; left > 0 && left < before; ) {
      before = left;
      for (int i = 0; i < shares.length && left > 0; i++) {
        if (shares[i] < wanted[i]) {
          shares[i]++;
          left--;
        }
      }
    }
    return shares;
  }
}
