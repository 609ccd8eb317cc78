package dev.watchpot.deliver.summary;

import dev.watchpot.api.Event;
import dev.watchpot.base.text.Words;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The hosts and watches that events came from. A line names them only if there are several. */
final class Sources {
  private static final int MAX_HOSTS = 10_000;
  private static final int LONGEST_NAME = 255;

  private final Set<String> hosts = new HashSet<>();
  private @Nullable String firstWatch;
  private boolean severalWatches;

  void add(Event event) {
    if (hosts.size() <= MAX_HOSTS) {
      hosts.add(bounded(event.host()));
    }
    if (firstWatch == null) {
      firstWatch = event.watch();
    }
    severalWatches |= !firstWatch.equals(event.watch());
  }

  static String bounded(String name) {
    return Words.cutMiddle(name, LONGEST_NAME);
  }

  String hosts() {
    return hosts.size() == 1
        ? hosts.iterator().next()
        : (hosts.size() > MAX_HOSTS ? "over " : "")
            + Line.count(Math.min(hosts.size(), MAX_HOSTS), "host");
  }

  Line withHost(Line line, String host) {
    return new Line(
        line.lead(),
        (hosts.size() > 1 ? bounded(host) + ":" : "") + line.name(),
        line.notes(),
        line.events());
  }

  Line withHostAndWatch(Line line, String host, String watch) {
    return withHost(
        new Line(
            line.lead(),
            line.name(),
            (severalWatches ? " [" + watch + "]" : "") + line.notes(),
            line.events()),
        host);
  }
}
