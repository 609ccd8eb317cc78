package dev.watchpot.watch.who;

import dev.watchpot.base.text.Words;
import java.io.IOException;

/** Why some events cannot say who made a change, and what to do about it. */
record WhoProblem(String cause, String remedy) {
  static final WhoProblem NO_RIGHTS =
      new WhoProblem(
          "Watchpot lacks the rights to see writers",
          "as a service, run 'systemctl enable --now watchpot-who', and in a shell, run it as root");

  static final WhoProblem LATE =
      new WhoProblem(
          "the names of the writers do not come in time",
          "if this lasts, lower the load, or run 'systemctl restart watchpot-who'");

  static WhoProblem sharedId(String mountPoint, String other) {
    return new WhoProblem(
        "the kernel cannot tell the file systems at " + mountPoint + " and " + other + " apart",
        "give one of them a new UUID, or turn who off there");
  }

  static WhoProblem refusal(IOException failure) {
    return new WhoProblem(
        "the kernel refuses fanotify (" + Words.reason(failure) + ")",
        "who needs Linux 5.9, and a container must allow fanotify and open_by_handle_at");
  }

  static WhoProblem unmarked(String mountPoint, IOException failure) {
    return new WhoProblem(
        "the file system at " + mountPoint + " tells of no writers (" + Words.reason(failure) + ")",
        "turn who off there, or use a file system such as ext4 or xfs");
  }
}
