package dev.watchpot.watch.packages;

import static java.util.Comparator.comparingInt;
import static java.util.Objects.requireNonNull;

import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageCheck.Verdict;
import dev.watchpot.api.PackageRun;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.pending.Batch;
import dev.watchpot.watch.pending.PackageVerdict;
import dev.watchpot.watch.pending.PendingChange;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.workers.WorkerPool;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gives one watch's changes their verdicts. It leaves all reading to that watch's workers. */
final class DatabaseChecker implements PackageChecker {
  private static final Pattern TEMPORARY =
      Pattern.compile("(\\.dpkg-(new|tmp|backup|remove|divert\\.tmp)|;[0-9a-f]{8})(/|\\z)");
  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  /**
   * The caches are emptied at this size too, since a watch with a file that keeps changing may
   * never catch up.
   */
  private static final int MAX_KEPT = 100_000;

  /** Where several packages list a place, the first of these verdicts that one gives counts. */
  private static final List<Verdict> RANKS =
      List.of(Verdict.MATCHES, Verdict.DIFFERS, Verdict.UNKNOWN, Verdict.UNOWNED);

  private static final PackageVerdict UNOWNED = nameless(Verdict.UNOWNED);
  private static final PackageVerdict UNKNOWN = nameless(Verdict.UNKNOWN);

  private final Packages packages;
  private final WorkerPool workers;

  private final Digests digests;
  private final AtomicBoolean reading = new AtomicBoolean();
  private Packages.@Nullable Answer kept;

  DatabaseChecker(Packages packages, Source source, WorkerPool workers) {
    this.packages = packages;
    this.workers = workers;

    digests = new Digests(source, workers);
  }

  @Override
  public boolean isManagerAtWork() throws InterruptedException {
    return onWorker(packages::isLocked, false);
  }

  @Override
  public boolean isTemporary(String path) {
    return TEMPORARY.matcher(path).find();
  }

  @Override
  public List<PackageVerdict> check(List<Change> changes, Folder tree) throws InterruptedException {
    if (changes.isEmpty()) {
      return List.of();
    }
    if (digests.size() > MAX_KEPT + changes.size()) {
      digests.forget();
    }
    List<ChangeToCheck> toCheck = ChangeToCheck.of(changes, tree);
    Packages.Answer answer = ask(toCheck);
    if (answer == null) {
      return Collections.nCopies(changes.size(), UNKNOWN);
    }
    Set<Digests.Version> unread = new LinkedHashSet<>();
    for (ChangeToCheck one : toCheck) {
      Entry now = one.now();
      for (Claim claim : claims(answer, one.real())) {
        if (now != null
            && now.meta().is(Metadata.FILE)
            && !claim.digest().isEmpty()
            && digests.of(one.change().path(), now, claim.algorithm()) == null) {
          unread.add(new Digests.Version(one.change().path(), now.meta(), claim.algorithm()));
        }
      }
    }
    digests.read(unread);
    return toCheck.stream().map(one -> judge(one, answer)).toList();
  }

  @Override
  public List<PendingChange> addRuns(List<PendingChange> changes, Folder tree)
      throws InterruptedException {
    Packages.Answer answer = kept;
    ManagerRun run = packages.latestRun().orElse(null);
    if (changes.isEmpty() || answer == null || run == null) {
      return changes;
    }
    List<ChangeToCheck> toCheck = ChangeToCheck.of(Batch.changesOf(changes), tree);
    var installation = new Installation(packages, answer.root(), answer.listing(), run);
    return onWorker(
        () ->
            IntStream.range(0, changes.size())
                .mapToObj(i -> withRun(changes.get(i), toCheck.get(i), installation))
                .toList(),
        changes);
  }

  private static PendingChange withRun(
      PendingChange pending, ChangeToCheck change, Installation system) {
    PackageVerdict verdict = requireNonNull(pending.verdict());
    String place = system.root().placeOfReal(change.real());
    Entry now = change.now();
    if (place.isEmpty()
        || !system
            .run()
            .covers(now == null ? system.deletionMillis(place) : now.meta().ctimeMillis())) {
      return pending;
    }
    Optional<String> action = verdict.check().name().flatMap(system.run()::action);

    Optional<String> generated =
        verdict.is(Verdict.MATCHES) || verdict.is(Verdict.DIFFERS)
            ? Optional.empty()
            : GeneratedFiles.kindOf(change, system);
    boolean modeConfirmed =
        action.isPresent()
            && now != null
            && verdict.contentMatches()
            && SetuidPrograms.isConfirmed(place, now, verdict, system.root());
    return pending.with(
        verdict.in(
            new PackageRun(
                system.run().id(), action, generated, verdict.contentMatches(), modeConfirmed)));
  }

  @Override
  public void caughtUp() throws InterruptedException {
    kept = null;
    digests.forget();
    onWorker(
        () -> {
          packages.remember();
          return true;
        },
        false);
  }

  private Packages.@Nullable Answer ask(List<ChangeToCheck> toCheck) throws InterruptedException {
    Set<String> paths = new HashSet<>();
    for (ChangeToCheck one : toCheck) {
      paths.add(one.real());
      if (one.vacated() != null) {
        paths.add(one.vacated());
      }
    }
    Packages.Answer earlier = kept;
    Packages.Answer answer =
        onWorker(() -> packages.ask(paths, earlier), Optional.<Packages.Answer>empty())
            .orElse(null);
    if (answer != null
        && earlier != null
        && earlier.state() == answer.state()
        && earlier.claims().size() < MAX_KEPT) {
      earlier.claims().putAll(answer.claims());
    } else {
      kept = answer;
    }
    return answer;
  }

  private PackageVerdict judge(ChangeToCheck change, Packages.Answer answer) {
    Entry now = change.now();
    List<Claim> claims = claims(answer, change.real());
    if (now == null) {
      return best(claims, claim -> missing(claim, change.change().entry()));
    }
    PackageVerdict there =
        best(claims, claim -> present(claim, change, answer.root().placeOfReal(change.real())));
    if (change.vacated() == null) {
      return there;
    }
    PackageVerdict left =
        best(
            claims(answer, change.vacated()),
            claim -> missing(claim, requireNonNull(change.change().before())));
    boolean worse =
        left.is(Verdict.DIFFERS)
            ? !there.is(Verdict.DIFFERS) || there.configFile()
            : left.is(Verdict.UNKNOWN) && there.is(Verdict.MATCHES);
    return worse ? left : there;
  }

  private PackageVerdict present(Claim claim, ChangeToCheck change, String place) {
    Entry now = requireNonNull(change.now());
    String hash = digests.of(change.change().path(), now, claim.algorithm());
    Verdict verdict = claim.judge(new EntryToCheck(place, change.before(), now, hash));
    return new PackageVerdict(
        claim
            .owner()
            .check(
                verdict == Verdict.MATCHES && change.isNewOrRetargetedLink()
                    ? Verdict.UNKNOWN
                    : verdict),
        claim.isConfigFile(),
        claim.digest().equals(hash),
        claim.recordsRightsOf(now.meta()),
        null);
  }

  private static PackageVerdict missing(Claim claim, Entry last) {
    return new PackageVerdict(claim.owner().check(claim.judgeMissing(last)), claim.isConfigFile());
  }

  private static List<Claim> claims(Packages.Answer answer, String real) {
    List<Claim> all = answer.claims().getOrDefault(answer.root().placeOfReal(real), List.of());
    return all.size() < 2 || all.stream().allMatch(Claim::isOverruledByOthers)
        ? all
        : all.stream().filter(claim -> !claim.isOverruledByOthers()).toList();
  }

  private static PackageVerdict best(List<Claim> claims, Function<Claim, PackageVerdict> judge) {
    return claims.stream()
        .map(judge)
        .filter(verdict -> !verdict.is(Verdict.UNOWNED))
        .min(comparingInt(verdict -> RANKS.indexOf(verdict.check().verdict())))
        .orElse(UNOWNED);
  }

  /** Returns {@code fallback} if the work hangs, or if earlier work still does. */
  private <T> T onWorker(Supplier<T> work, T fallback) throws InterruptedException {
    if (!reading.compareAndSet(false, true)) {
      return fallback;
    }
    var result = new AtomicReference<T>(fallback);
    WorkerPool.Jobs jobs = workers.new Jobs();
    jobs.add(
        Traits.LOCAL,
        worker -> {
          worker.at(packages::location);
          try {
            result.set(work.get());
          } finally {
            reading.set(false);
          }
        });
    return jobs.run(TIMEOUT) ? requireNonNull(result.get()) : fallback;
  }

  private static PackageVerdict nameless(Verdict verdict) {
    return new PackageVerdict(new PackageCheck(verdict, Optional.empty(), Optional.empty()), false);
  }
}
