package dev.watchpot.watch.packages;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.watchpot.base.path.Pathnames;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The system as a run of the package manager has left it. It reads the disk, so it is for one
 * worker.
 */
final class Installation {
  private final Packages packages;
  private final PackageRoot root;
  private final Listing listing;
  private final ManagerRun run;
  private final Map<String, Boolean> matching = new HashMap<>();
  private final Map<String, Set<String>> linesByFolder = new HashMap<>();

  Installation(Packages packages, PackageRoot root, Listing listing, ManagerRun run) {
    this.packages = packages;
    this.root = root;
    this.listing = listing;
    this.run = run;
  }

  PackageRoot root() {
    return root;
  }

  ManagerRun run() {
    return run;
  }

  /** Returns whether a package lists the place, or did so until lately. */
  boolean isPackaged(String place) {
    return !listing.owners(place).isEmpty();
  }

  /** Returns the package of this run that lists the place, unless other packages list it too. */
  Optional<InstalledPackage> ownerInRun(String place) {
    List<InstalledPackage> owners = listing.owners(place);
    return owners.stream().allMatch(one -> run.action(one.name()).isPresent())
        ? owners.stream().findAny()
        : Optional.empty();
  }

  boolean isListedInRun(String place) {
    return listing.owners(place).stream().anyMatch(one -> run.action(one.name()).isPresent());
  }

  /** Returns whether a file has its package's content now. A folder only has to be listed. */
  boolean matches(String place) {
    return Files.isDirectory(root.file(place), NOFOLLOW_LINKS)
        ? isPackaged(place)
        : matching.computeIfAbsent(place, this::hasPackagedContent);
  }

  boolean exists(String place) {
    return Files.exists(root.file(place), NOFOLLOW_LINKS);
  }

  /** A deletion has no time of its own, but it moves the ctime of its folder. */
  long deletionMillis(String place) {
    String folder = Pathnames.parent(place);
    return folder.equals(Pathnames.TOP) || exists(folder)
        ? ctimeMillis(folder)
        : deletionMillis(folder);
  }

  long ctimeMillis(String place) {
    try {
      return ((FileTime) Files.getAttribute(root.file(place), "unix:ctime", NOFOLLOW_LINKS))
          .toMillis();
    } catch (IOException | UnsupportedOperationException e) {
      return Long.MAX_VALUE;
    }
  }

  /** Returns the lines of all files in one of the package manager's own folders. */
  Set<String> linesIn(String folder) throws IOException {
    Set<String> lines = linesByFolder.get(folder);
    if (lines == null) {
      lines = new HashSet<>();
      for (String name : DatabaseFiles.names(root.file(folder), "*")) {
        lines.addAll(DatabaseFiles.looseLines(root.file(folder).resolve(name)));
      }
      linesByFolder.put(folder, lines);
    }
    return lines;
  }

  private boolean hasPackagedContent(String place) {
    Path file = root.file(place);
    return Files.isRegularFile(file, NOFOLLOW_LINKS)
        && packages
            .ask(Set.of(Pathnames.of(file)), null)
            .map(answer -> answer.claims().getOrDefault(place, List.of()))
            .orElse(List.of())
            .stream()
            .anyMatch(
                claim ->
                    !claim.digest().isEmpty()
                        && claim.digest().equals(hash(file, claim.algorithm())));
  }

  /** Returns the hash in hex, or "" if the file cannot be read. */
  static String hash(Path file, String algorithm) {
    try (var in =
        new DigestInputStream(Files.newInputStream(file), MessageDigest.getInstance(algorithm))) {
      in.transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(in.getMessageDigest().digest());
    } catch (IOException | NoSuchAlgorithmException e) {
      return "";
    }
  }
}
