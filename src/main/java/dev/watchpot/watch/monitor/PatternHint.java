package dev.watchpot.watch.monitor;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import java.util.List;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns after the first sweep if the patterns of a watch hide all changes in a folder. */
final class PatternHint {
  private static final Logger LOG = LoggerFactory.getLogger(PatternHint.class);

  /**
   * Kubernetes updates a volume by turning this link to a new folder. The other links stay as they
   * are.
   */
  private static final String KUBERNETES_LINK = "..data";

  private PatternHint() {}

  static void consider(Watch watch, Scope scope, Folder tree) {
    for (String path : scope.bases()) {
      Folder folder = tree.find(path).map(Entry::child).orElse(null);
      if (folder == null || !scope.rules().paths().contains(path)) {
        continue;
      }
      if (!watch.followSymlinks()
          && !scope.reports(Pathnames.child(path, KUBERNETES_LINK), Event.Kind.SYMLINK)
          && isKubernetesVolume(folder)) {
        LOG.warn(
            "[{}] {} is a Kubernetes volume, and the include or exclude patterns hide its updates; turn on follow-symlinks",
            watch.name(),
            path);
      } else if (tree.entries() == 0
          && !scope.reports(Pathnames.child(path, "file"), Event.Kind.FILE)
          && watch.include().stream().noneMatch(pattern -> couldMatchIn(folder, pattern))) {
        LOG.warn(
            "[{}] the include and exclude patterns leave out everything that is now in {}; a pattern with a / counts from inside that folder, and 'watchpot why' explains a path",
            watch.name(),
            path);
      }
    }
  }

  /**
   * A pattern such as *.csv or logs/*.gz is fine even while no such file is there, unless logs is
   * missing too.
   */
  private static boolean couldMatchIn(Folder folder, String pattern) {
    List<String> names = Pathnames.split(pattern.replaceFirst("^\\./", ""));
    return !pattern.startsWith("!")
        && (pattern.startsWith("/")
            || names.size() == 1
            || !names.get(0).matches("[\\w. -]++")
            || folder.names().indexOf(names.get(0)) >= 0);
  }

  private static boolean isKubernetesVolume(Folder folder) {
    return IntStream.range(0, folder.size())
        .mapToObj(folder::entry)
        .filter(Entry::isSeen)
        .map(entry -> entry.stat().target())
        .anyMatch(target -> target != null && target.startsWith(KUBERNETES_LINK + "/"));
  }
}
