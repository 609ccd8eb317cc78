package dev.watchpot.watch.packages;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.base.path.Pathnames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;

/** The database of rpm. */
final class Rpm implements PackageDatabase {
  private static final List<String> FOLDERS = List.of("usr/lib/sysimage/rpm", "var/lib/rpm");
  static final List<String> LOCKS = FOLDERS.stream().map(folder -> folder + "/.rpm.lock").toList();

  /** The main files of its three formats. */
  private static final List<String> FILES = List.of("rpmdb.sqlite", "Packages.db", "Packages");

  private static final String KEY = "%{NAME}-%{VERSION}-%{RELEASE}.%{ARCH} ";
  private static final String DETAILS =
      "%{=FILEDIGESTALGO} %{FILEMODES} %{FILEUSERNAME} %{FILEGROUPNAME} %{LONGFILESIZES} %{FILEDIGESTS} %{FILELINKTOS} %{FILECAPS} %{FILEFLAGS} %{FILEVERIFYFLAGS} %{FILESTATES} ";

  /** The kinds of hash, by rpm's numbers. A package that names none has MD5. */
  private static final Map<String, String> ALGORITHMS =
      Map.of(
          "2",
          "SHA-1",
          "8",
          "SHA-256",
          "9",
          "SHA-384",
          "10",
          "SHA-512",
          "11",
          "SHA-224",
          "12",
          "SHA3-256",
          "14",
          "SHA3-512");

  private static final int MAX_ARGUMENTS = 1_000;

  private interface PathReader {
    void read(String key, String path, FieldReader details) throws IOException;
  }

  private final Path folder;

  private Rpm(Path folder) {
    this.folder = folder;
  }

  /** Returns the database, if there is one. rpm itself would make one where there is none. */
  static Optional<PackageDatabase> find(Path root) {
    return FOLDERS.stream().map(root::resolve).filter(Rpm::isIn).findFirst().map(Rpm::new);
  }

  private static boolean isIn(Path folder) {
    return FILES.stream().map(folder::resolve).anyMatch(Files::isRegularFile);
  }

  @Override
  public Path folder() {
    return folder;
  }

  @Override
  public List<DatabaseFiles.Stamp> stamps() throws IOException {
    List<DatabaseFiles.Stamp> stamps = new ArrayList<>();
    for (String name : FILES) {
      stamps.add(DatabaseFiles.stamp(folder.resolve(name)));
    }
    // A mere query can touch an empty log.
    Path log = folder.resolve("rpmdb.sqlite-wal");
    if (log.toFile().length() > 0) {
      stamps.add(DatabaseFiles.stamp(log));
    }
    return stamps;
  }

  @Override
  public Map<String, InstalledPackage> read(PackageRoot root, Map<String, InstalledPackage> known)
      throws IOException {
    if (FILES.stream().allMatch(name -> folder.resolve(name).toFile().length() == 0)) {
      throw new IOException("the database in " + folder + " is missing or empty");
    }
    Map<String, InstalledPackage> packages = new TreeMap<>();
    List<String> changed = new ArrayList<>();
    RpmProgram.query(
        folder,
        KEY + "%{NAME} %{EVR} %{INSTALLTIME} %{INSTALLTID}%{SHA1HEADER}%{SHA256HEADER} ",
        List.of("--all"),
        answer -> {
          String key = answer.next();
          String name = answer.next();
          String version = answer.next();
          long installed = 1_000 * Long.parseLong(answer.next());
          long stamp = PathHashes.hash(answer.next() + root.layout());
          InstalledPackage old = known.get(key);
          PathHashes places = old != null && old.stamp() == stamp ? old.places() : null;
          // Signing keys are kept as packages without an architecture or files.
          if (places == null && !name.equals("gpg-pubkey")) {
            changed.add(name);
          }
          packages.put(
              key,
              new InstalledPackage(
                  key,
                  name,
                  version,
                  stamp,
                  places == null ? PathHashes.NONE : places,
                  installed,
                  false));
        });
    for (List<String> some : batches(changed)) {
      Map<String, LongStream.Builder> hashes = new HashMap<>();
      files(
          some,
          "",
          (key, path, details) ->
              root.places(path)
                  .forEach(
                      place ->
                          hashes
                              .computeIfAbsent(key, unused -> LongStream.builder())
                              .add(PathHashes.hash(place))));
      hashes.forEach(
          (key, own) ->
              packages.computeIfPresent(key, (unused, one) -> one.with(PathHashes.of(own))));
    }
    return packages;
  }

  @Override
  public boolean isIntact(String key) {
    return true;
  }

  @Override
  public Optional<String> damage() {
    return Optional.empty();
  }

  @Override
  public void claims(
      PackageRoot root, Map<InstalledPackage, Set<String>> wanted, BiConsumer<String, Claim> sink)
      throws IOException {
    Map<String, InstalledPackage> owners = new TreeMap<>();
    wanted.forEach(
        (owner, places) -> {
          // A query can touch the database's own files. That is a change, which would lead to
          // another query, and so on for ever.
          if (places.stream()
              .allMatch(place -> FOLDERS.contains(Pathnames.parent(place).substring(1)))) {
            places.forEach(place -> sink.accept(place, new Claim.Doubtful(owner)));
          } else {
            owners.put(owner.key(), owner);
          }
        });
    Map<String, Integer> users = root.accounts("passwd");
    Map<String, Integer> groups = root.accounts("group");
    for (List<String> some :
        batches(owners.values().stream().map(InstalledPackage::name).toList())) {
      files(
          some,
          DETAILS,
          (key, path, details) -> {
            InstalledPackage owner = owners.get(key);
            // Another version of the same name may be installed too. Its fields are read all the
            // same.
            var claim =
                new RpmClaim(
                    requireNonNullElse(owner, InstalledPackage.NONE),
                    ALGORITHMS.getOrDefault(details.next(), "MD5"),
                    Integer.parseInt(details.next()),
                    users.get(details.next()),
                    groups.get(details.next()),
                    Long.parseLong(details.next()),
                    details.next(),
                    details.next(),
                    details.next(),
                    Long.parseLong(details.next()),
                    Long.parseLong(details.next()),
                    details.next().equals("0"));
            root.places(path).stream()
                .filter(wanted.getOrDefault(claim.owner(), Set.of())::contains)
                .forEach(place -> sink.accept(place, claim));
          });
    }
  }

  /** It asks by name, since rpm before 4.18 takes a version with ^ in it for a pattern. */
  private void files(List<String> names, String details, PathReader reader) throws IOException {
    List<String> which = new ArrayList<>(List.of("--"));
    which.addAll(names);
    RpmProgram.query(
        folder,
        KEY + "[%{FILENAMES} " + details + "] ",
        which,
        answer -> {
          String key = answer.next();
          for (String path = answer.next(); !path.isEmpty(); path = answer.next()) {
            reader.read(key, path, answer);
          }
        });
  }

  private static List<List<String>> batches(List<String> all) {
    List<String> names = all.stream().distinct().toList();
    List<List<String>> batches = new ArrayList<>();
    for (int from = 0; from < names.size(); from += MAX_ARGUMENTS) {
      batches.add(names.subList(from, Math.min(names.size(), from + MAX_ARGUMENTS)));
    }
    return batches;
  }
}
