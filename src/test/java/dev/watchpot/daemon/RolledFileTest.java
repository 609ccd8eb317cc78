package dev.watchpot.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import dev.watchpot.config.LogSettings;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

class RolledFileTest {
  @Test
  void rollsBySizeUpToACapUnderAnyName(@TempDir Path folder) throws IOException {
    var loggers = (LoggerContext) LoggerFactory.getILoggerFactory();
    var file = new RolledFile(folder.resolve("%d (a).log"));
    var appender =
        file.open(loggers, new LineEncoder(new Lines(LogSettings.DEFAULT, Lines.Style.PLAIN)));
    for (int n = 0; n < 12; n++) {
      appender.doAppend(
          new LoggingEvent("", loggers.getLogger("test"), Level.INFO, "line " + n, null, null));
      try (var grown = new RandomAccessFile(file.getActiveFileName(), "rw")) {
        grown.setLength(10_000_000);
      }
    }
    appender.stop();
    assertThat(folder.toFile().list()).hasSize(10);
    assertThat(Shell.sh(folder, "head -qn1 *.log *.9 | cut -c31-; stat -c %a * | grep -c 0$"))
        .isEqualTo("line 11\nline 2\n10\n");
  }
}
