package dev.watchpot.engine;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.packages.Packages;
import dev.watchpot.watch.packages.RunObserver;
import java.nio.file.Path;
import java.util.Collection;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The package database of an engine's watches. It exists only while one of them asks for it. */
final class SharedPackages implements RunObserver, AutoCloseable {
  private final @Nullable Path stateDir;
  private final Dispatcher dispatcher;
  private final Supplier<Collection<Runner>> runners;
  private final Timekeeper time;
  private final Health health;

  @GuardedBy("this")
  private Path root = Path.of("/");

  @GuardedBy("this")
  private @Nullable Packages packages;

  SharedPackages(
      @Nullable Path stateDir,
      Dispatcher dispatcher,
      Supplier<Collection<Runner>> runners,
      Health health,
      Timekeeper time) {
    this.health = health;
    this.stateDir = stateDir;
    this.dispatcher = dispatcher;
    this.runners = runners;
    this.time = time;
  }

  synchronized void follow(Plan plan) {
    if (!root.equals(plan.packageRoot()) || plan.watches().stream().noneMatch(Watch::packages)) {
      close();
    }
    root = plan.packageRoot();
  }

  synchronized Path root() {
    return root;
  }

  synchronized Packages get() {
    packages = packages == null ? new Packages(root, stateDir, this, health, time) : packages;
    return packages;
  }

  @Override
  public void began() {
    dispatcher.setPackageManagerRunning(true);
  }

  @Override
  public void awaitReports() throws InterruptedException {
    Runners.awaitReports(
        runners.get().stream().filter(runner -> runner.watch().packages()).toList());
  }

  @Override
  public void ended() {
    dispatcher.setPackageManagerRunning(false);
  }

  @Override
  public synchronized void close() {
    if (packages != null) {
      packages.close();
      packages = null;
      ended();
    }
  }
}
