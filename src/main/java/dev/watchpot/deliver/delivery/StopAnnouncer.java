package dev.watchpot.deliver.delivery;

import dev.watchpot.api.Event;
import java.util.List;

/** A listener that tells others when this host stops on purpose, so that they do not miss it. */
public interface StopAnnouncer {
  /** Sends each watch's last heartbeat, after the listener was closed. It is tried only once. */
  void announceStop(List<Event> heartbeats);
}
