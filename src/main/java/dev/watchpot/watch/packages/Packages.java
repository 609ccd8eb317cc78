package dev.watchpot.watch.packages;

import static java.util.Objects.requireNonNull;

import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The packages of one system, which an engine's watches share. It reads only when asked. */
public final class Packages implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Packages.class);
  private static final int MAX_TRIES = 3;
  private static final long RETRY_NANOS = TimeUnit.MINUTES.toNanos(1);

  /**
   * The claims on some paths. {@code state} is a number that changes whenever the database does.
   */
  record Answer(long state, PackageRoot root, Listing listing, Map<String, List<Claim>> claims) {}

  private final Path path;
  private final ManagerLocks locks;
  private final Timekeeper time;
  private final Health health;
  private final ExecutorService follower = Threads.pool("watchpot-packages");
  private final RunTracker runs;
  private final @Nullable Path file;

  // All that follows is used under this object's lock, and only by workers.
  private @Nullable PackageDatabase database;
  private @Nullable Listing listing;
  private @Nullable PackageRoot root;
  private List<DatabaseFiles.Stamp> stamps = List.of();
  private long state;
  private long writtenMillis;
  private long failedAt;
  private boolean warned;
  private boolean unsaved;

  /**
   * Whether there was no database when it was looked for, so that all packages in a later one are
   * new.
   */
  private boolean wasMissing;

  private boolean warnedOfSaving;

  /** Without {@code stateDir}, nothing is known of what packages listed before this run. */
  public Packages(
      Path root, @Nullable Path stateDir, RunObserver observer, Health health, Timekeeper time) {
    this.health = health;
    this.time = time;
    runs = new RunTracker(this::isLocked, this::remember, observer, follower, time);
    path = root;
    locks = new ManagerLocks(root);
    file = stateDir == null ? null : stateDir.resolve(StateFiles.PACKAGES);
  }

  /** Returns the checker for a watch. */
  public PackageChecker checker(Source source, WorkerPool workers) {
    return new DatabaseChecker(this, source, workers);
  }

  /** Returns a path to blame if reading the database hangs. */
  String location() {
    return Pathnames.of(path.resolve(Dpkg.FOLDER));
  }

  boolean isLocked() {
    boolean locked = locks.isAnyHeld();
    if (locked) {
      runs.ranAt(time.now().toEpochMilli());
    }
    return locked;
  }

  Optional<ManagerRun> latestRun() {
    return runs.latest();
  }

  /** Stops following a run that is still open. */
  @Override
  public void close() {
    runs.close();
    follower.shutdownNow();
    health.clear(Health.Area.PACKAGES, "database");
  }

  /**
   * Returns the claims on real paths, or nothing if the database cannot be read. It takes what it
   * can from {@code earlier}.
   */
  synchronized Optional<Answer> ask(Set<String> paths, @Nullable Answer earlier) {
    for (int tries = 0; tries < MAX_TRIES; tries++) {
      try {
        return answer(paths, earlier);
      } catch (IOException e) {
        root = null;
        failedAt = System.nanoTime();
        if (!hasMovedOn()) {
          warn(Words.why(e));
          break;
        }
      }
    }
    return Optional.empty();
  }

  /**
   * Reads the database if it has changed, and saves what it lists. In the middle of a run it does
   * not save, so that a restart still knows what the run began with.
   */
  synchronized void remember() {
    if (ask(Set.of(), null).isEmpty()
        || isLocked()
        || file == null
        || (!unsaved && Files.exists(file))) {
      return;
    }
    try {
      ListingFile.write(file, requireNonNull(listing));
      unsaved = false;
      warnedOfSaving = false;
    } catch (IOException e) {
      if (!warnedOfSaving) {
        LOG.warn(
            "cannot save {}: {}; what a package removes while Watchpot is down may be called unowned",
            Names.printable(Names.of(file)),
            Words.reason(e));
      }
      warnedOfSaving = true;
    }
  }

  private Optional<Answer> answer(Set<String> paths, @Nullable Answer earlier) throws IOException {
    PackageDatabase source = database();
    List<DatabaseFiles.Stamp> now = stamps(source);
    if (!now.equals(stamps) || (root == null && System.nanoTime() - failedAt > RETRY_NANOS)) {
      stamps = now;
      read(source);
    }
    PackageRoot top = root;
    if (top == null) {
      return Optional.empty();
    }
    Map<String, List<Claim>> claims = new HashMap<>();
    Set<String> open = new HashSet<>();
    for (String real : paths) {
      String place = top.placeOfReal(real);
      List<Claim> known =
          earlier == null || earlier.state() != state ? null : earlier.claims().get(place);
      if (known == null) {
        open.add(place);
      } else {
        claims.put(place, known);
      }
    }
    if (!open.isEmpty()) {
      claims.putAll(requireNonNull(listing).claims(top, source, open));
    }
    source.damage().ifPresent(this::warn);
    // Only an answer about some path shows that all of the database is well again.
    if (source.damage().isEmpty() && !open.isEmpty()) {
      warned = false;
      health.clear(Health.Area.PACKAGES, "database");
    }
    return Optional.of(new Answer(state, top, requireNonNull(listing), claims));
  }

  /** The top folder has a stamp too, since a new link in it moves places. */
  private List<DatabaseFiles.Stamp> stamps(PackageDatabase source) throws IOException {
    List<DatabaseFiles.Stamp> all = new ArrayList<>(source.stamps());
    all.add(DatabaseFiles.stamp(path));
    return all;
  }

  private void read(PackageDatabase source) throws IOException {
    Listing old = listing != null ? listing : file == null ? Listing.NONE : ListingFile.read(file);
    String folder = Names.of(source.folder());
    old = old.source().equals(folder) ? old : new Listing(folder, Map.of(), List.of());
    listing = old;
    PackageRoot top = new PackageRoot(path);
    Map<String, InstalledPackage> packages = source.read(top, old.packages());
    long written =
        source.stamps().stream().mapToLong(DatabaseFiles.Stamp::mtimeMillis).max().orElse(0);
    listing = old.next(packages, written);
    boolean isKnown = state > 0 || wasMissing || !old.packages().isEmpty();
    boolean differs = !listing.hasSameVersions(old);
    // dpkg writes its status once more when a package's scripts are done, and that changes no
    // version.
    if (isKnown && (differs || (state > 0 && written > writtenMillis))) {
      runs.ranAt(written).update(old.packages(), packages);
    }
    writtenMillis = written;
    unsaved |= differs;
    root = top;
    state++;
  }

  /**
   * Once a database has had packages, its loss is an error. It must not lead to another database
   * being used.
   */
  private PackageDatabase database() throws IOException {
    if (database != null && listing != null && !listing.packages().isEmpty()) {
      return database;
    }
    var dpkg = new Dpkg(path);
    PackageDatabase found =
        dpkg.hasPackages() ? dpkg : Rpm.find(path).orElse(dpkg.exists() ? dpkg : null);
    if (found == null) {
      wasMissing = true;
      throw new IOException(
          "neither dpkg nor rpm has one in " + Names.of(path) + " (see package-root)");
    }
    if (database == null || !database.folder().equals(found.folder())) {
      database = found;
      stamps = List.of();
    }
    return database;
  }

  /** Returns whether a failure may be due to a package manager that was writing. */
  private boolean hasMovedOn() {
    try {
      return database != null && !stamps(database).equals(stamps);
    } catch (IOException e) {
      return false;
    }
  }

  private void warn(String problem) {
    if (!warned) {
      LOG.warn(
          "cannot read the package database: {}; until that is mended, verdicts are unknown",
          Names.printable(problem));
    }
    warned = true;
    health.report(
        Health.Area.PACKAGES,
        "database",
        Trouble.problem(
            "cannot read the package database, so verdicts are unknown: " + problem,
            "repair it or correct package-root, and restart Watchpot"));
  }
}
