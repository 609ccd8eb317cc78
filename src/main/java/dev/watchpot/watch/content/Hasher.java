package dev.watchpot.watch.content;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toSet;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Watch;
import dev.watchpot.base.linux.FastSha256;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Words;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.fs.VerifiedRead;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hashes one watch's large files on threads of its own, so that its sweeps go on meanwhile. The
 * files take turns, so a huge one holds up no other. Thread-safe.
 */
public final class Hasher {
  static final long LARGE_BYTES = 16 << 20;

  private static final Logger LOG = LoggerFactory.getLogger(Hasher.class);
  private static final Executor THREADS = Threads.pool("watchpot-hash");
  private static final long TURN_BYTES = 256 << 20;
  private static final long WAIT_NANOS = MILLISECONDS.toNanos(250);
  private static final long FIRST_LINE_NANOS = SECONDS.toNanos(5);
  private static final long LINE_NANOS = MINUTES.toNanos(1);

  /** A file that has changed this often while it was read is reported without waiting. */
  private static final int MAX_RESTARTS = 3;

  /** How many of a file's bytes have been read. */
  public record Progress(String path, long done, long size) {}

  /** How far the hashing of one version of a file has come. */
  enum State {
    /** It is being read, or waits for its turn. */
    OPEN,
    HASHED,
    /** The file changed, or went away, while it was read. */
    TORN,
    /** It could not be read, so stat decides. */
    FAILED,
    /** Nobody waits for it any more. */
    DROPPED
  }

  /**
   * A state, with the hash if it is {@link State#HASHED}, or the reason if it is {@link
   * State#FAILED}.
   */
  record Answer(State state, @Nullable String hash, @Nullable String failure) {
    static final Answer OPEN = new Answer(State.OPEN, null, null);
    static final Answer TORN = new Answer(State.TORN, null, null);
    static final Answer DROPPED = new Answer(State.DROPPED, null, null);

    static Answer failed(String reason) {
      return new Answer(State.FAILED, null, reason);
    }
  }

  private static final class Job {
    final String path;
    final Metadata meta;

    final int restarts;

    /** The hash that it has if it was only touched. Then further touches do not end the job. */
    final @Nullable String expected;

    final VerifiedRead read;
    long nextLine = System.nanoTime() + FIRST_LINE_NANOS;

    volatile long heardAt;
    volatile Answer answer = Answer.OPEN;

    Job(String path, Metadata meta, Traits traits, int restarts, @Nullable String expected) {
      this.path = path;
      this.meta = meta;
      read = new VerifiedRead(meta, traits, FastSha256.start(), expected);
      this.restarts = restarts;
      this.expected = expected;
    }

    boolean isOpen() {
      return answer.state() == State.OPEN;
    }

    /** Returns the job for a later version. Only a job that gave no hash counts as a restart. */
    Job next(Metadata now, ReadPlan plan) {
      String hash = answer.hash();
      if (hash == null) {
        return new Job(path, now, plan.traits(), restarts + 1, null);
      }
      boolean touched = hash.equals(expected) && meta.sameButForTimes(now);
      return new Job(path, now, plan.traits(), 0, touched ? hash : plan.hashIfTouched(now));
    }
  }

  private final Watch watch;
  private final Source source;
  private final AtomicLong blocksRead = new AtomicLong();

  @GuardedBy("this")
  private final Map<String, Job> jobs = new HashMap<>();

  @GuardedBy("this")
  private final Deque<Job> queue = new ArrayDeque<>();

  @GuardedBy("this")
  private final Set<Job> running = new HashSet<>();

  @GuardedBy("this")
  private Set<String> finished = new HashSet<>();

  @GuardedBy("this")
  private Runnable onResult = () -> {};

  Hasher(Watch watch, Source source) {
    this.watch = watch;
    this.source = source;
  }

  /** Has {@code action} run when there is a new result to fetch. */
  public synchronized void onResult(Runnable action) {
    onResult = action;
  }

  public synchronized List<Progress> progress() {
    return Stream.concat(running.stream(), queue.stream().filter(job -> job.read.done() > 0))
        .map(job -> new Progress(job.path, job.read.done(), job.meta.size()))
        .toList();
  }

  /** Returns whether the event of a path has to wait for its hash. */
  public synchronized boolean holds(String path) {
    Job job = jobs.get(path);
    return job != null && job.restarts < MAX_RESTARTS && isAwaited(job);
  }

  /** Returns the paths that are being hashed, or whose result has not been fetched. */
  public synchronized Set<String> paths() {
    return jobs.values().stream().filter(this::isAwaited).map(job -> job.path).collect(toSet());
  }

  /**
   * Returns whether there is a new result. A read that has hung for too long counts as failed from
   * now on.
   */
  public synchronized boolean hasResults() {
    for (Job job : List.copyOf(running)) {
      if (System.nanoTime() - job.heardAt > Durations.nanos(watch.stallAfter())) {
        end(job, Answer.failed("no answer for " + Durations.format(watch.stallAfter())));
      }
    }
    return !finished.isEmpty();
  }

  /**
   * Returns how far the hash of a version is. For a version that it does not know, it starts the
   * work.
   */
  synchronized Answer hash(String path, Metadata meta, ReadPlan plan) {
    finished.remove(path);
    Job job = jobs.get(path);
    // A hash never stands for a later version: what looks like a touch may have been a write.
    if (job != null && (job.isOpen() ? job.read.fits(meta) : job.meta.sameVersion(meta))) {
      return job.answer;
    }
    Job next =
        job == null
            ? new Job(path, meta, plan.traits(), 0, plan.hashIfTouched(meta))
            : job.next(meta, plan);
    if (job != null) {
      job.answer = Answer.DROPPED;
    }
    jobs.put(path, next);
    queue.add(next);
    startTurns();
    return Answer.OPEN;
  }

  synchronized Set<String> takeFinished() {
    Set<String> taken = finished;
    finished = new HashSet<>();
    return taken;
  }

  /**
   * Drops the results once all files are done. Until then, one may be needed again, as when a
   * folder's move waits for another file in it.
   */
  synchronized void tidy() {
    if (queue.isEmpty() && running.isEmpty() && finished.isEmpty()) {
      jobs.clear();
    }
  }

  /** Waits until all files are hashed, or the time is up. */
  void await(Duration timeout, WorkerPool.Observer observer) throws InterruptedException {
    long began = System.nanoTime();
    long blocks = blocksRead.get();
    while (System.nanoTime() - began < Durations.nanos(timeout) && isBusyAfterWaiting()) {
      observer.stillWaiting(0, blocksRead.get() > blocks);
      blocks = blocksRead.get();
    }
  }

  private synchronized boolean isBusyAfterWaiting() throws InterruptedException {
    long end = System.nanoTime() + WAIT_NANOS;
    while (!running.isEmpty() && end - System.nanoTime() > 0) {
      NANOSECONDS.timedWait(this, end - System.nanoTime());
      hasResults();
    }
    return !running.isEmpty();
  }

  public synchronized void close() {
    jobs.values().forEach(job -> job.answer = Answer.DROPPED);
  }

  private synchronized boolean isAwaited(Job job) {
    return job.isOpen() || finished.contains(job.path);
  }

  @GuardedBy("this")
  private void startTurns() {
    while (running.size() < WorkerPool.LOCAL_WORKERS && !queue.isEmpty()) {
      Job job = queue.remove();
      job.heardAt = System.nanoTime();
      running.add(job);
      THREADS.execute(() -> takeTurn(job));
    }
  }

  private void takeTurn(Job job) {
    Answer answer;
    try (Source.Node file = source.open(job.path)) {
      answer =
          job.read
              .read(file, TURN_BYTES, null, () -> noteBlock(job))
              .map(hash -> new Answer(State.HASHED, hash, null))
              .orElse(Answer.OPEN);
    } catch (NoSuchFileException e) {
      answer = Answer.TORN;
    } catch (IOException e) {
      answer = Answer.failed(Words.reason(e));
    }
    if (answer.state() == State.OPEN) {
      requeue(job);
    } else {
      end(job, answer);
    }
  }

  /** Notes that a block has been read. Returns whether the hash is still wanted. */
  private boolean noteBlock(Job job) {
    blocksRead.incrementAndGet();
    job.heardAt = System.nanoTime();
    if (job.heardAt - job.nextLine > 0) {
      job.nextLine = job.heardAt + LINE_NANOS;
      LOG.info(
          "[{}] still hashing {}: {}",
          watch.name(),
          job.path,
          Words.share(job.read.done(), job.meta.size()));
    }
    return job.isOpen();
  }

  private synchronized void requeue(Job job) {
    if (running.remove(job)) {
      queue.add(job);
      startTurns();
    }
  }

  private synchronized void end(Job job, Answer answer) {
    if (running.remove(job) && job.isOpen()) {
      job.answer = answer;
      if (finished.add(job.path) && finished.size() == 1) {
        onResult.run();
      }
    }
    startTurns();
    if (running.isEmpty()) {
      notifyAll();
    }
  }
}
