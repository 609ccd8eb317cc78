package dev.watchpot.app.daemon;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.app.control.ControlServer;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.text.Words;
import dev.watchpot.engine.OwnFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.io.IOUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The sockets on which the daemon answers. The service has one in its own folder too, so that
 * systemctl finds it whatever the config says.
 */
final class ControlSockets {
  private static final Logger LOG = LoggerFactory.getLogger(ControlSockets.class);

  private final Answers answers;
  private final Set<Path> folders = new LinkedHashSet<>();

  @GuardedBy("this")
  private final Map<Path, ControlServer> servers = new HashMap<>();

  @GuardedBy("this")
  private final Set<Path> failing = new HashSet<>();

  ControlSockets(Answers answers) {
    this.answers = answers;
    Optional.ofNullable(answers.first().stateDir()).map(OwnFiles::real).ifPresent(folders::add);
    serviceFolder().map(OwnFiles::real).ifPresent(folders::add);
  }

  /**
   * Only the process that systemd itself started owns it. A listener's command inherits the name.
   */
  static Optional<Path> serviceFolder() {
    return Optional.ofNullable(System.getenv("STATE_DIRECTORY"))
        .filter(folders -> System.getenv("NOTIFY_SOCKET") != null && !folders.isBlank())
        .map(folders -> Path.of(folders.split(":", 2)[0]));
  }

  /** Makes each socket that is missing, as after somebody has deleted it. */
  synchronized void open() {
    Health health = answers.engine().health();
    for (Path folder : folders) {
      ControlServer old = servers.get(folder);
      try {
        if (old == null || old.isGone()) {
          IOUtils.closeQuietly(servers.remove(folder));
          servers.put(folder, new ControlServer(folder, answers.byCommand(folder)));
          failing.remove(folder);
          health.clear(Health.Area.PROGRAM, "socket " + folder);
        }
      } catch (IOException | UnsupportedOperationException e) {
        String text =
            "cannot make a socket in "
                + folder
                + " ("
                + Words.why(e)
                + "), so status, why, reload and expect get no answer";
        health.report(
            Health.Area.PROGRAM,
            "socket " + folder,
            Trouble.problem(text, "put state-dir on a local disk where Watchpot may write"));
        if (failing.add(folder)) {
          LOG.warn("{}", text);
        }
      }
    }
  }

  /**
   * This must come before the folder is unlocked, or the socket that goes could be the next
   * daemon's.
   */
  synchronized void close() {
    servers.values().forEach(IOUtils::closeQuietly);
    folders.clear();
    servers.clear();
  }
}
