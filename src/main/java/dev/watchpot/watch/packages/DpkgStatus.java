package dev.watchpot.watch.packages;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads dpkg's {@code status}, and the newer pieces of it in {@code updates}. */
final class DpkgStatus {
  private static final Pattern CONFFILE =
      Pattern.compile(" (/.*?) (\\S+)((?: obsolete| remove-on-upgrade)*)", Pattern.DOTALL);
  private static final Set<String> WANTED =
      Set.of("package", "status", "version", "architecture", "multi-arch", "conffiles");

  /** A config file. It is obsolete if the package once brought it, and no longer does. */
  record Conffile(String md5, boolean obsolete) {}

  /** One package. Its config files stay text until they are asked for. */
  record Stanza(
      String name, String architecture, String version, String state, List<String> conffileLines) {
    Map<String, Conffile> conffiles() {
      Map<String, Conffile> found = new HashMap<>();
      for (String line : conffileLines) {
        Matcher parts = CONFFILE.matcher(line);
        if (parts.matches()) {
          found.put(parts.group(1), new Conffile(parts.group(2), !parts.group(3).isEmpty()));
        }
      }
      return found;
    }

    /** Returns whether its files and its records may be of different versions. */
    boolean isHalfWritten() {
      return state.equals("half-installed") || state.equals("not-installed");
    }

    boolean isRemoved() {
      return state.equals("config-files");
    }

    /** What is left of another architecture's package must not hide the one that is installed. */
    Stanza followedBy(Stanza next) {
      boolean isGone = next.isRemoved() || next.state.equals("not-installed");
      return isGone && !next.architecture.equals(architecture) && !state.equals("not-installed")
          ? this
          : next;
    }
  }

  private final Map<String, Stanza> stanzas = new HashMap<>();
  private final Map<String, String> fields = new HashMap<>();
  private final List<String> conffiles = new ArrayList<>();
  private String field = "";
  private int line;
  private int firstBadLine;

  private DpkgStatus() {}

  /** Returns the packages by the names that their files in {@code info} have. */
  static Map<String, Stanza> read(Path file) throws IOException {
    var status = new DpkgStatus();
    DatabaseFiles.eachLine(file, status::take);
    status.endStanza();
    if (status.firstBadLine > 0) {
      throw new IOException(file + " is damaged at line " + status.firstBadLine);
    }
    return status.stanzas;
  }

  private void take(String text) {
    line++;
    int colon = text.indexOf(':');
    if (text.isEmpty()) {
      endStanza();
    } else if (text.charAt(0) == ' ' || text.charAt(0) == '\t') {
      if (field.equals("conffiles")) {
        conffiles.add(text);
      }
    } else if (colon > 0) {
      field = text.substring(0, colon).toLowerCase(Locale.ROOT);
      if (WANTED.contains(field)) {
        fields.put(field, text.substring(colon + 1).strip());
      }
    } else {
      noteDamage();
    }
  }

  private void endStanza() {
    String name = fields.get("package");
    String status = fields.get("status");
    if (name != null && status != null) {
      String key =
          "same".equals(fields.get("multi-arch")) ? name + ":" + fields.get("architecture") : name;
      stanzas.merge(
          key,
          new Stanza(
              name,
              fields.getOrDefault("architecture", ""),
              fields.getOrDefault("version", ""),
              status.substring(status.lastIndexOf(' ') + 1),
              List.copyOf(conffiles)),
          Stanza::followedBy);
    } else if (!field.isEmpty()) {
      noteDamage();
    }
    fields.clear();
    conffiles.clear();
    field = "";
  }

  private void noteDamage() {
    firstBadLine = firstBadLine == 0 ? line : firstBadLine;
  }
}
