package dev.watchpot.watch.workers;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.watch.fs.Traits;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class WorkerPoolTest {
  @Test
  void theObserverHearsOfProgressOnlyWhileCallsReturn() throws Exception {
    List<Boolean> heard = new ArrayList<>();
    var hang = new Semaphore(0);
    WorkerPool pool =
        new WorkerPool().with(ofMillis(200), (entries, advanced) -> heard.add(advanced));
    WorkerPool.Jobs jobs = pool.new Jobs();
    jobs.add(
        Traits.LOCAL,
        worker -> {
          worker.at(() -> "/share/f");
          hang.acquireUninterruptibly();
        });

    assertThat(jobs.run()).isFalse();

    assertThat(heard).containsOnlyOnce(true).endsWith(false, false, false);
    assertThat(pool.with(ofMillis(1), pool.observer()).hangs().paths()).containsExactly("/share/f");
    hang.release();
    await().until(() -> pool.hangs().paths().isEmpty());
  }
}
