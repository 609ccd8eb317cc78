package dev.watchpot.watch.content;

import static java.util.Objects.requireNonNullElseGet;

import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Words;
import dev.watchpot.watch.fs.MountTable;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Content;
import dev.watchpot.watch.snapshot.Copies;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.FolderBuilder;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.NameList;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Adds to a snapshot what stat cannot tell: attributes, links' targets, hashes and copies. */
public final class ContentReader {
  private static final Logger LOG = LoggerFactory.getLogger(ContentReader.class);
  private static final int ENTRIES_PER_JOB = 64;
  private static final int MAX_APPENDED = 500;

  /** A job ends once it has this much to read, so that large files go to several workers. */
  private static final long BYTES_PER_JOB = 1 << 20;

  /**
   * A snapshot with its contents.
   *
   * @param torn the files that changed while they were read
   * @param copied the paths whose copies may have become outdated
   * @param appended the new lines of the large files that grew
   */
  public record Result(
      Folder tree, Set<String> torn, Set<String> copied, Map<String, String> appended) {}

  /** A folder, what it lies on, and whether everyone could get at it before, and can now. */
  private record FolderInfo(String path, Traits traits, boolean wasPublic, boolean isPublic) {}

  private final Watch watch;
  private final Source source;
  private final WorkerPool workers;
  private final ReadPlanner planner;
  private final EntryReader reader;
  private final Hasher hasher;

  /**
   * The first reading checks every entry, since the snapshot may be from a run with other settings.
   */
  private boolean checkAll = true;

  public ContentReader(Watch watch, Source source, WorkerPool workers, Copies copies) {
    hasher = new Hasher(watch, source);
    this.watch = watch;
    this.source = source;
    this.workers = workers;

    planner = new ReadPlanner(watch, source);
    reader = new EntryReader(copies);
  }

  public Hasher hasher() {
    return hasher;
  }

  /**
   * Reads what differs between two snapshots, but nothing below an {@code unreadable} path. It
   * waits for large files no longer than {@code timeout}. Returns nothing if a read has hung.
   */
  public Optional<Result> read(Folder old, Folder now, Set<String> unreadable, Duration timeout)
      throws InterruptedException {
    var round = new Round(unreadable);
    round.noteRemoved(Pathnames.TOP, old, now);
    Optional<Folder> tree = round.run(old, now);
    if (tree.isPresent()) {
      hasher.await(timeout, workers.observer());
    }
    if (tree.isPresent() && hasher.hasResults()) {
      tree = round.run(tree.get(), tree.get());
    }
    hasher.tidy();
    warnOf(round.failures);
    return tree.map(read -> new Result(read, round.torn, round.copied, round.appended));
  }

  private void warnOf(Map<String, String> failures) {
    failures.entrySet().stream()
        .min(Map.Entry.comparingByKey())
        .ifPresent(
            first ->
                LOG.warn(
                    "[{}] cannot read the content of {} ({}){}, so size and times decide what has changed; let Watchpot read it, or exclude it",
                    watch.name(),
                    first.getKey(),
                    first.getValue(),
                    failures.size() == 1
                        ? ""
                        : " and of " + Words.count(failures.size() - 1, "more file")));
  }

  private final class Round {
    private WorkerPool.Jobs jobs = workers.new Jobs();

    /** By folder, the names that lead to a file whose hash has come. */
    private Map<String, Set<String>> hashed = Map.of();

    private final MountTable mounts = source.mounts();
    private final Privacy privacy = new Privacy(source, mounts);
    private final Set<String> torn = ConcurrentHashMap.newKeySet();
    private final Set<String> copied = new HashSet<>();
    private final Map<String, String> failures = new ConcurrentHashMap<>();
    private final Map<String, String> appended = new ConcurrentHashMap<>();
    private final RemovedFiles removedFiles = new RemovedFiles();

    private final Set<String> unreadable;

    Round(Set<String> unreadable) {
      this.unreadable = unreadable;
    }

    Optional<Folder> run(Folder old, Folder now) throws InterruptedException {
      jobs = workers.new Jobs();
      hashed = Pathnames.namesByFolder(hasher.takeFinished());
      Supplier<Folder> tree =
          plan(
              new FolderInfo(Pathnames.TOP, mounts.holding(Pathnames.TOP).traits(), true, true),
              old,
              now);
      boolean done = jobs.run();
      checkAll &= !done;
      return done ? Optional.of(tree.get()) : Optional.empty();
    }

    private List<Folder.Difference> differences(String folder, Folder old, Folder now) {
      List<Folder.Difference> found = new ArrayList<>(old.differences(now));
      Set<String> names = new HashSet<>(hashed.getOrDefault(folder, Set.of()));
      found.forEach(one -> names.remove(one.name()));
      names.forEach(
          name ->
              found.add(
                  new Folder.Difference(
                      old, old.names().indexOf(name), now, now.names().indexOf(name))));
      return found;
    }

    /**
     * Notes the entries that have left their paths. Their copies are outdated, and they may turn up
     * under another name.
     */
    void noteRemoved(String path, Folder old, Folder now) {
      for (Folder.Difference one :
          old.equals(now) || old.size() == 0
              ? List.<Folder.Difference>of()
              : old.differences(now)) {
        Entry before = one.before();
        Entry after = one.after();
        if (before != null && before.child() != null) {
          noteRemoved(
              Pathnames.child(path, one.name()),
              before.child(),
              after == null || after.child() == null ? Folder.unknown() : after.child());
        } else if (before != null) {
          if (ReadPlanner.hasCopy(before)) {
            copied.add(Pathnames.child(path, one.name()));
          }
          if (after == null) {
            removedFiles.add(one);
          }
        }
      }
    }

    /** Queues the reads below a folder, and returns what builds it once they are done. */
    Supplier<Folder> plan(FolderInfo parent, Folder old, Folder now) {
      boolean everyEntry =
          checkAll
              || (watch.diff() == Watch.Diff.PUBLIC && parent.wasPublic() != parent.isPublic());
      if (old.equals(now) && !everyEntry && !hashed.containsKey(parent.path())) {
        return () -> now;
      }
      var builder = new FolderBuilder(now, now.names());
      var job = new ReadJob(parent, builder);
      List<Runnable> assembly = new ArrayList<>();
      for (Folder.Difference one :
          everyEntry
              ? old.pairs(now, (i, j) -> j >= 0 && !planner.needsNoRead(now, j))
              : differences(parent.path(), old, now)) {
        Entry after = one.after();
        if (after == null) {
          continue;
        }
        if (after.child() != null && after.meta().has(Scope.ENTERED)) {
          Folder was = one.before() == null ? null : one.before().child();
          Supplier<Folder> child =
              plan(
                  below(parent, one, after),
                  requireNonNullElseGet(was, after.child()::emptied),
                  after.child());
          assembly.add(() -> builder.setChild(one.index(), child.get()));
        }
        if (after.meta().has(Scope.REPORTED | Metadata.SUBVOLUME)) {
          job = plan(one, after, job);
        }
      }
      job.submit();
      return () -> {
        assembly.forEach(Runnable::run);
        return builder.build();
      };
    }

    private ReadJob plan(Folder.Difference one, Entry after, ReadJob job) {
      FolderInfo parent = job.parent;
      Entry known = one.before() == null ? removedFiles.earlier(after.meta()) : one.before();
      ReadPlanner.Need need =
          planner.of(
              known,
              after,
              traits(parent, after),
              parent.isPublic() ? ReadPlanner.Access.PUBLIC : ReadPlanner.Access.PRIVATE);
      boolean unreachable =
          !unreadable.isEmpty()
              && Pathnames.withinAny(Pathnames.child(parent.path(), one.name()), unreadable);
      String failure = null;
      if (need.isForTheHasher() && !unreachable) {
        String path = Pathnames.child(parent.path(), one.name());
        Hasher.Answer answer = hasher.hash(path, after.meta(), need.plan());
        if (answer.state() == Hasher.State.TORN) {
          torn.add(path);
        }
        need = need.withHash(answer.hash());
        failure = answer.failure();
      }
      job.builder.set(
          one.index(),
          failure == null
              ? need.entry()
              : unreadable(
                  need.entry(), Pathnames.child(parent.path(), one.name()), need.plan(), failure));
      if (ReadPlanner.hasCopy(after) || need.plan().copy() == Content.Copy.KEPT) {
        copied.add(Pathnames.child(parent.path(), one.name()));
      }
      boolean failedBefore = !checkAll && need.isRetry();
      return need.isMet() || failedBefore || unreachable ? job : job.with(one.index(), need);
    }

    /** Marks a file whose content cannot be read. Its stat data then decides. */
    private Entry unreadable(Entry file, String path, ReadPlan plan, String reason) {
      Entry earlier = plan.earlier();
      // It is named only the first time, or a file that changes all the time would fill the log.
      if (checkAll || earlier == null || !earlier.isUnreadable()) {
        failures.put(path, reason);
      }
      // An edit can hide behind a chmod. The old hash shows it once the file can be read again.
      String lastHash =
          earlier != null
                  && earlier.meta().size() == file.meta().size()
                  && earlier.meta().sameMtime(file.meta())
              ? earlier.lastKnownValue()
              : null;
      return file.withContent(new Content(lastHash, Content.Copy.UNREADABLE, file.tail()));
    }

    private FolderInfo below(FolderInfo parent, Folder.Difference one, Entry after) {
      return new FolderInfo(
          Pathnames.child(parent.path(), one.name()),
          traits(parent, after),
          parent.wasPublic() && one.before() != null && one.before().meta().isPublic(),
          parent.isPublic() && after.meta().isPublic());
    }

    private Traits traits(FolderInfo parent, Entry entry) {
      return entry.target() == null
          ? parent.traits()
          : mounts.holding(entry.target().real()).traits();
    }

    /** Entries of one folder that one worker reads, so that the folder is opened only once. */
    private final class ReadJob {
      private final FolderInfo parent;
      private final FolderBuilder builder;
      private final List<Task> tasks = new ArrayList<>();
      private long bytes;

      ReadJob(FolderInfo parent, FolderBuilder builder) {
        this.parent = parent;
        this.builder = builder;
      }

      /** Adds an entry, and returns the job for the next. */
      ReadJob with(int index, ReadPlanner.Need need) {
        // Equal plans share one object, since a first sweep can have millions.
        ReadPlan last = tasks.isEmpty() ? null : tasks.get(tasks.size() - 1).plan();
        tasks.add(new Task(index, last != null && last.equals(need.plan()) ? last : need.plan()));
        bytes += need.plan().has(ReadPlan.Part.CONTENT) ? need.entry().meta().size() : 0;
        if (tasks.size() < (parent.traits().has(Trait.REMOTE) ? 4 : ENTRIES_PER_JOB)
            && bytes < BYTES_PER_JOB) {
          return this;
        }
        submit();
        return new ReadJob(parent, builder);
      }

      void submit() {
        if (!tasks.isEmpty()) {
          jobs.add(parent.traits(), this::run);
        }
      }

      private void run(WorkerPool.Worker worker) {
        worker.at(parent::path);
        try (Source.Node folder = source.open(parent.path())) {
          for (int i = 0; i < tasks.size() && !jobs.isAbandoned(); i++) {
            read(folder, tasks.get(i), worker);
          }
        } catch (IOException e) {
          tasks.forEach(task -> fail(task, e));
        }
        jobs.count(tasks.size());
      }

      private void read(Source.Node folder, Task task, WorkerPool.Worker worker) {
        NameList names = builder.base().names();
        BooleanSupplier isWanted =
            () -> {
              worker.at(parent::path, names, task.index());
              return !jobs.isAbandoned();
            };
        try {
          worker.at(parent::path, names, task.index());
          var slot = new EntryReader.Slot(folder, parent.path(), names, task.index());
          Entry entry = builder.get(task.index());
          ReadPlan plan = task.plan();
          if (plan.showsText() && isPrivate(slot, entry, privacy)) {
            ReadPlanner.Need left = planner.ofPrivate(entry, plan);
            entry = left.entry();
            plan = left.plan();
            builder.set(task.index(), entry);
          }
          for (ReadPlan.Part part : plan.parts()) {
            entry = reader.read(part, slot, entry, plan, isWanted);
            builder.set(task.index(), entry);
          }
          if (plan.has(ReadPlan.Part.TAIL)
              && watch.compare() != Watch.Compare.GROWTH
              && appended.size() < MAX_APPENDED) {
            readAppended(slot, entry, plan);
          }
        } catch (IOException e) {
          fail(task, e);
        }
      }

      private void readAppended(EntryReader.Slot slot, Entry file, ReadPlan plan)
          throws IOException {
        Optional<String> lines = reader.appended(slot, file.meta(), plan);
        // A log may be written while it is read, and its folder may have turned private since the
        // last check. So it checks again.
        if (lines.isPresent() && !isPrivate(slot, file, new Privacy(source, mounts))) {
          appended.put(slot.path(), lines.get());
        }
      }

      private boolean isPrivate(EntryReader.Slot slot, Entry file, Privacy disk)
          throws IOException {
        return watch.diff() == Watch.Diff.PUBLIC
            && !disk.areFoldersPublic(slot.path(), file.meta());
      }

      private void fail(Task task, IOException failure) {
        String path = Pathnames.child(parent.path(), builder.base().names().name(task.index()));
        Entry entry = builder.get(task.index());
        if (failure instanceof NoSuchFileException) {
          torn.add(path);
        } else if (task.plan().has(ReadPlan.Part.CONTENT)
            && entry.meta().is(Metadata.FILE)
            && !jobs.isAbandoned()) {
          builder.set(task.index(), unreadable(entry, path, task.plan(), Words.reason(failure)));
        }
      }
    }
  }

  private record Task(int index, ReadPlan plan) {}
}
