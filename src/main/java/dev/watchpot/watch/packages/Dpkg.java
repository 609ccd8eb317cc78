package dev.watchpot.watch.packages;

import static java.util.Objects.requireNonNull;

import dev.watchpot.base.path.Pathnames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The database of dpkg, read from its files. */
final class Dpkg implements PackageDatabase {
  static final String FOLDER = "var/lib/dpkg";
  static final List<String> LOCKS = List.of(FOLDER + "/lock-frontend", FOLDER + "/lock");
  private static final int MD5_LENGTH = 32;
  private static final Pattern OVERRIDE =
      Pattern.compile("(\\S+) (\\S+) ([0-7]{1,5}) (/.*)", Pattern.DOTALL);

  /** A path that all packages but one install somewhere else. */
  private record Diversion(String to, String except) {}

  private final Path folder;
  private final Path info;
  private DatabaseFiles.Stamp statusStamp = DatabaseFiles.Stamp.MISSING;
  private Map<String, DpkgStatus.Stanza> status = Map.of();
  private Map<String, DpkgStatus.Stanza> stanzas = Map.of();
  private Map<String, DatabaseFiles.Stamp> lists = Map.of();
  private Map<String, Diversion> diversions = Map.of();
  private final SortedSet<String> damaged = new TreeSet<>();
  private boolean midway;
  private DpkgFilters filters = DpkgFilters.NONE;

  Dpkg(Path root) {
    folder = root.resolve(FOLDER);
    info = folder.resolve("info");
  }

  boolean exists() {
    return Files.exists(folder.resolve("status"));
  }

  boolean hasPackages() throws IOException {
    return !DatabaseFiles.names(info, "*.list").isEmpty();
  }

  @Override
  public Path folder() {
    return folder;
  }

  @Override
  public List<DatabaseFiles.Stamp> stamps() throws IOException {
    List<DatabaseFiles.Stamp> stamps = new ArrayList<>();
    for (String name : List.of("status", "info", "updates", "diversions", "statoverride")) {
      stamps.add(DatabaseFiles.stamp(folder.resolve(name)));
    }
    for (Path update : updates()) {
      stamps.add(DatabaseFiles.stamp(update));
    }
    return stamps;
  }

  @Override
  public Map<String, InstalledPackage> read(PackageRoot root, Map<String, InstalledPackage> known)
      throws IOException {
    // The lists come first. Before dpkg writes one, it notes that the package is half installed.
    lists = new HashMap<>();
    for (String name : DatabaseFiles.names(info, "*.list")) {
      lists.put(
          name.substring(0, name.length() - ".list".length()),
          DatabaseFiles.stamp(info.resolve(name)));
    }
    readStanzas();
    long layout = PathHashes.hash(root.layout() + String.join("\n", readDiversions()));
    damaged.clear();
    Set<String> keys = new TreeSet<>(lists.keySet());
    stanzas.forEach(
        (key, stanza) -> {
          if (!stanza.isHalfWritten() && !stanza.isRemoved()) {
            keys.add(key);
          }
        });
    Map<String, InstalledPackage> packages = new LinkedHashMap<>();
    for (String key : keys) {
      packages.put(key, read(root, key, layout, known.get(key)));
    }
    return packages;
  }

  private InstalledPackage read(
      PackageRoot root, String key, long layout, @Nullable InstalledPackage old) {
    DpkgStatus.Stanza stanza = stanzas.get(key);
    DatabaseFiles.Stamp list = lists.getOrDefault(key, DatabaseFiles.Stamp.MISSING);
    var known =
        new InstalledPackage(
            key,
            key.split(":", -1)[0],
            stanza == null ? "" : stanza.version(),
            list.hash() + layout,
            old == null ? PathHashes.NONE : old.places(),
            list.mtimeMillis(),
            stanza != null && stanza.isRemoved());
    if (stanza == null) {
      damaged.add(key);
    }
    if (old != null && old.stamp() == known.stamp()) {
      return known;
    }
    try {
      List<String> paths = list(key);
      if (paths.isEmpty() && stanza != null && !stanza.isRemoved() && !sums(key).isEmpty()) {
        throw new IOException("the list of " + key + " is empty");
      }
      LongStream.Builder hashes = LongStream.builder();
      paths.forEach(
          listed ->
              places(root, known.name(), listed)
                  .forEach(place -> hashes.add(PathHashes.hash(place))));
      return known.with(PathHashes.of(hashes));
    } catch (IOException e) {
      damaged.add(key);
      return new InstalledPackage(key, known.name(), known.version(), 0, known.places());
    }
  }

  private List<String> list(String key) throws IOException {
    List<String> paths =
        lists.containsKey(key) ? DatabaseFiles.lines(info.resolve(key + ".list")) : List.of("");
    for (String path : paths) {
      if (!path.startsWith("/")) {
        throw new IOException("the list of " + key + " is missing or damaged");
      }
    }
    return paths;
  }

  private List<String> places(PackageRoot root, String name, String listed) {
    Diversion diversion = diversions.get(listed);
    return root.places(
        diversion == null || diversion.except().equals(name) ? listed : diversion.to());
  }

  private List<Path> updates() throws IOException {
    Path updates = folder.resolve("updates");
    return DatabaseFiles.names(updates, "[0-9]*").stream().map(updates::resolve).toList();
  }

  private void readStanzas() throws IOException {
    Path file = folder.resolve("status");
    DatabaseFiles.Stamp stamp = DatabaseFiles.stamp(file);
    if (stamp.equals(DatabaseFiles.Stamp.MISSING)) {
      throw new IOException(file + " is missing");
    }
    if (!stamp.equals(statusStamp)) {
      status = DpkgStatus.read(file);
      statusStamp = stamp;
    }
    stanzas = new HashMap<>(status);
    List<Path> updates = updates();
    for (Path update : updates) {
      DpkgStatus.read(update)
          .forEach((key, newer) -> stanzas.merge(key, newer, DpkgStatus.Stanza::followedBy));
    }
    midway = !updates.isEmpty();
    if (!stamp.equals(DatabaseFiles.stamp(file))) {
      throw new IOException(file + " changed while it was read");
    }
    if (stanzas.isEmpty() && !lists.isEmpty()) {
      throw new IOException(file + " is empty");
    }
  }

  private List<String> readDiversions() throws IOException {
    Path file = folder.resolve("diversions");
    List<String> lines = DatabaseFiles.lines(file);
    if (lines.size() % 3 != 0) {
      throw new IOException(file + " is damaged");
    }
    diversions = new HashMap<>();
    for (int i = 0; i < lines.size(); i += 3) {
      diversions.put(lines.get(i), new Diversion(lines.get(i + 1), lines.get(i + 2)));
    }
    return lines;
  }

  @Override
  public boolean isIntact(String key) {
    DpkgStatus.Stanza stanza = stanzas.get(key);
    return stanza != null && !stanza.isHalfWritten() && !damaged.contains(key);
  }

  @Override
  public Optional<String> damage() {
    return damaged.isEmpty() || midway
        ? Optional.empty()
        : Optional.of("the records of " + damaged.first() + " in " + folder + " are damaged");
  }

  @Override
  public void claims(
      PackageRoot root, Map<InstalledPackage, Set<String>> wanted, BiConsumer<String, Claim> sink)
      throws IOException {
    Map<String, DpkgClaim.Rights> overrides = overrides(root);
    filters = DpkgFilters.read(root);
    for (Map.Entry<InstalledPackage, Set<String>> one : wanted.entrySet()) {
      InstalledPackage owner = one.getKey();
      try {
        claims(root, owner, one.getValue(), overrides).forEach(sink);
      } catch (IOException e) {
        one.getValue().forEach(place -> sink.accept(place, new Claim.Doubtful(owner)));
      }
    }
  }

  private Map<String, Claim> claims(
      PackageRoot root,
      InstalledPackage owner,
      Set<String> wanted,
      Map<String, DpkgClaim.Rights> overrides)
      throws IOException {
    DpkgStatus.Stanza stanza = requireNonNull(stanzas.get(owner.key()));
    Map<String, DpkgStatus.Conffile> conffiles = stanza.conffiles();
    Map<String, String> sums;
    try {
      sums = sums(owner.key());
    } catch (IOException e) {
      damaged.add(owner.key());
      throw e;
    }
    List<String> paths = list(owner.key());
    DatabaseFiles.Stamp list = DatabaseFiles.stamp(info.resolve(owner.key() + ".list"));
    if (!list.equals(lists.get(owner.key()))) {
      throw new IOException(owner.name() + " changed while it was read");
    }
    LongStream.Builder files = LongStream.builder();
    Set<String> folders = new HashSet<>();
    Map<String, String> found = new HashMap<>();
    for (String listed : paths) {
      for (String place : places(root, owner.name(), listed)) {
        folders.add(Pathnames.parent(place));
        if (sums.containsKey(listed)) {
          files.add(PathHashes.hash(place));
        }
        if (wanted.contains(place)) {
          found.put(place, listed);
        }
      }
    }
    var origin = new DpkgClaim.Origin(root, owner, PathHashes.of(files));
    Map<String, Claim> claims = new HashMap<>();
    found.forEach(
        (place, listed) ->
            claims.put(
                place,
                new DpkgClaim(
                    origin,
                    sums.getOrDefault(listed, ""),
                    conffiles.get(listed),
                    folders.contains(place),
                    filters.excludes(listed),
                    overrides.get(listed))));
    return claims;
  }

  private Map<String, String> sums(String key) throws IOException {
    Map<String, String> sums = new HashMap<>();
    for (String written : DatabaseFiles.lines(info.resolve(key + ".md5sums"))) {
      // If a name has a backslash, md5sum doubles it, and starts the line with another one.
      String line = written.startsWith("\\") ? written.substring(1).replace("\\\\", "\\") : written;
      if (line.length() <= MD5_LENGTH + 2 || line.charAt(MD5_LENGTH) != ' ') {
        throw new IOException("the checksums of " + key + " are damaged");
      }
      String path = line.substring(MD5_LENGTH + 2);
      sums.put(
          path.startsWith("/") ? path : path.startsWith("./") ? path.substring(1) : "/" + path,
          line.substring(0, MD5_LENGTH).toLowerCase(Locale.ROOT));
    }
    return sums;
  }

  private Map<String, DpkgClaim.Rights> overrides(PackageRoot root) throws IOException {
    Path file = folder.resolve("statoverride");
    Map<String, Integer> users = root.accounts("passwd");
    Map<String, Integer> groups = root.accounts("group");
    Map<String, DpkgClaim.Rights> overrides = new HashMap<>();
    for (String line : DatabaseFiles.lines(file)) {
      Matcher parts = OVERRIDE.matcher(line);
      if (!parts.matches()) {
        throw new IOException(file + " is damaged");
      }
      overrides.put(
          parts.group(4),
          new DpkgClaim.Rights(
              id(parts.group(1), users),
              id(parts.group(2), groups),
              Integer.parseInt(parts.group(3), 8)));
    }
    return overrides;
  }

  private static int id(String name, Map<String, Integer> ids) {
    return name.matches("#\\d{1,10}")
        ? (int) Long.parseLong(name.substring(1))
        : ids.getOrDefault(name, -1);
  }
}
