package dev.watchpot.watch.who;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class VersionReaderTest {
  private int reads;
  private final VersionReader versions = new VersionReader(path -> new FileVersion(1, ++reads));

  @Test
  void aBatchReadsEachPathOnce() {
    assertThat(versions.of("/f")).isSameAs(versions.of("/f"));
    assertThat(reads).isOne();
  }

  @Test
  void aStateIsUnknownIfAnotherNoticeOfItsPathWasWaiting() {
    VersionReader.Reading first = versions.of("/f");
    VersionReader.Reading other = versions.of("/g");
    versions.endBatch(true);
    versions.endBatch(false);
    VersionReader.Reading second = versions.of("/f");

    assertThat(first.version()).isEqualTo(FileVersion.UNKNOWN);
    assertThat(other.version()).isEqualTo(new FileVersion(1, 2));
    assertThat(second.version()).isEqualTo(new FileVersion(1, 3));
  }

  @Test
  void aStateStaysOnceTheQueueHasBeenEmptiedAfterIt() {
    VersionReader.Reading first = versions.of("/f");
    versions.endBatch(true);
    versions.endBatch(true);
    versions.of("/f");

    assertThat(first.version()).isEqualTo(new FileVersion(1, 1));
  }
}
