package dev.watchpot.watch.who;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StampsTest {
  private int reads;
  private final Stamps stamps = new Stamps(path -> new Stamp(1, ++reads));

  @Test
  void aBatchReadsEachPathOnce() {
    assertThat(stamps.of("/f")).isSameAs(stamps.of("/f"));
    assertThat(reads).isOne();
  }

  @Test
  void aStateIsUnknownIfAnotherNoticeOfItsPathWasWaiting() {
    Stamps.Reading first = stamps.of("/f");
    Stamps.Reading other = stamps.of("/g");
    stamps.endBatch(true);
    stamps.endBatch(false);
    Stamps.Reading second = stamps.of("/f");

    assertThat(first.stamp()).isEqualTo(Stamp.UNKNOWN);
    assertThat(other.stamp()).isEqualTo(new Stamp(1, 2));
    assertThat(second.stamp()).isEqualTo(new Stamp(1, 3));
  }

  @Test
  void aStateStaysOnceTheQueueHasBeenEmptiedAfterIt() {
    Stamps.Reading first = stamps.of("/f");
    stamps.endBatch(true);
    stamps.endBatch(true);
    stamps.of("/f");

    assertThat(first.stamp()).isEqualTo(new Stamp(1, 1));
  }
}
