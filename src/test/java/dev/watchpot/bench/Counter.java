package dev.watchpot.bench;

import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.api.ListenerType;
import dev.watchpot.api.Options;
import java.util.concurrent.atomic.LongAdder;

/** A plugin that does nothing but count, and says its count at the end. */
public final class Counter implements ListenerType, Listener, AutoCloseable {
  private final LongAdder count = new LongAdder();

  @Override
  public String name() {
    return "counter";
  }

  @Override
  public Listener create(Options options) {
    return this;
  }

  @Override
  public void onEvent(Event event) {
    count.increment();
  }

  @Override
  public void close() {
    System.err.println(count);
  }
}
