package dev.watchpot.watch.pending;

import java.util.List;

/**
 * What is remembered of a changed path from one sweep to the next, and over a reload or a restart.
 * Its times are on the monotonic clock.
 *
 * @param since when it was first found changed. {@code settle-max} counts from then.
 * @param activeAt when it last changed in a way that postpones an alarm
 * @param due when its gate wants to be asked again. If that is past, the next comparison asks.
 * @param tornReads how often in a row it has changed while it was read
 * @param labels the windows of planned work inside which all of its changes lie, the oldest first
 */
public record PendingState(
    WaitReason reason,
    long since,
    long activeAt,
    long due,
    int tornReads,
    Origin origin,
    List<Label> labels) {
  /** When a change was made. */
  public enum Origin {
    /** While the watch was running. */
    LIVE,
    /** While Watchpot was down. A change that was still held at the stop counts too. */
    OFFLINE,
    /** Before the watch's very first start, as {@code report-existing} reports it. */
    EXISTING
  }

  /** A window of planned work. */
  public record Label(long window, String text) {}

  /** Returns the state of a change that has just been found. */
  static PendingState found(long now, Origin origin) {
    return new PendingState(WaitReason.DEPENDENT, now, now, now, 0, origin, List.of());
  }

  public PendingState waitFor(WaitReason other, long until) {
    return new PendingState(other, since, activeAt, until, tornReads, origin, labels);
  }

  /** Returns it waiting without a timer, since something else will start the next comparison. */
  public PendingState waitFor(WaitReason other) {
    return waitFor(other, since);
  }

  PendingState withTornReads(int count) {
    return new PendingState(reason, since, activeAt, due, count, origin, labels);
  }

  boolean isWaitingForWriterAt(long now) {
    return reason.isAboutWriter() && due - now > 0;
  }

  /**
   * Returns the state of a move, given that of the path that it has left. Both ends must be done
   * waiting, and both must lie in a window.
   */
  PendingState movedFrom(PendingState source) {
    PendingState slower =
        source.reason.isAboutWriter() && (!reason.isAboutWriter() || source.due - due > 0)
            ? source
            : this;
    // The older time counts, or a file could be renamed again and again to escape settle-max.
    long older = source.since - since < 0 ? source.since : since;
    return new PendingState(
        slower.reason, older, activeAt, slower.due, tornReads, origin, labelsAmong(source.labels));
  }

  List<Label> labelsAmong(List<Label> others) {
    return labels.isEmpty() ? labels : labels.stream().filter(others::contains).toList();
  }
}
