package dev.watchpot.testing;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.slf4j.LoggerFactory;

/** Collects what is logged during a test. */
public final class Logged extends AppenderBase<ILoggingEvent>
    implements BeforeEachCallback, AfterEachCallback {
  private final List<String> lines = new CopyOnWriteArrayList<>();
  private final Logger ours = (Logger) LoggerFactory.getLogger("dev.watchpot");

  /** Returns each message behind its level. */
  public List<String> lines() {
    return lines;
  }

  @Override
  public void beforeEach(ExtensionContext test) {
    start();
    ours.addAppender(this);
  }

  @Override
  public void afterEach(ExtensionContext test) {
    ours.detachAppender(this);
  }

  @Override
  protected void append(ILoggingEvent entry) {
    lines.add(entry.getLevel() + " " + entry.getFormattedMessage());
  }
}
