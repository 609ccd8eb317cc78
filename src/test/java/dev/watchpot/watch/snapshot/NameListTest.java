package dev.watchpot.watch.snapshot;

import static dev.watchpot.watch.snapshot.Snapshots.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.base.path.Names;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NameListTest {
  @Test
  void namesAreSortedByTheirUnsignedBytesAndKeptOnce() {
    NameList list = names("é", "b", "ab", "a", "b", "Z");
    assertThat(IntStream.range(0, list.size()).mapToObj(list::name))
        .containsExactly("Z", "a", "ab", "b", "é");
    assertThat(Stream.of("Z", "ab", "é", "", "aa", "ü").map(list::indexOf))
        .containsExactly(0, 2, 4, -1, -1, -1);
  }

  @Test
  void aNameThatIsNoTextKeepsItsBytes() {
    byte[] raw = {'a', (byte) 0xFF};
    NameList list = NameList.of(List.of(raw));
    assertThat(names(list.name(0)).raw(0)).isEqualTo(raw);
    assertThat(list.indexOf(new byte[] {'a', (byte) 0xFF, 'x'}, 2)).isZero();
  }

  @Test
  void theSameBytesCutOtherwiseAreOtherNames() {
    assertThat(names("a", "bc").sameAs(names("ab", "c"))).isFalse();
    assertThat(names("a", "bc").sameAs(names("bc", "a"))).isTrue();
  }

  @Test
  void itIsCopiedOnlyForANewName() {
    NameList list = names("a", "c");
    assertThat(list.with(Set.of("c"))).isSameAs(list);
    assertThat(list.with(Set.of("b", "c")).sameAs(names("a", "b", "c"))).isTrue();
  }

  @Test
  void aMergePairsThePositions() {
    List<String> pairs = new ArrayList<>();
    names("a", "c", "d")
        .merge(
            names("b", "c", "e"),
            (page, there) -> false,
            (here, there) -> pairs.add(here + " " + there));
    assertThat(pairs).containsExactly("0 -1", "-1 0", "1 1", "2 -1", "-1 2");
  }

  @Test
  void editsOverManyPagesAgreeWithASortedSet() {
    var random = new Random(1);
    var truth = new TreeSet<String>();
    NameList list = NameList.EMPTY;
    for (int round = 0; round < 40; round++) {
      List<String> before = List.copyOf(truth);
      var removed = new BitSet();
      int from = random.nextInt(before.size() + 1);
      removed.set(from, Math.min(before.size(), from + random.nextInt(2_000)));
      removed.stream().mapToObj(before::get).forEach(truth::remove);
      List<String> added =
          random.ints(random.nextInt(3_000), 0, 20_000).mapToObj(Integer::toString).toList();
      truth.addAll(added);

      NameList next = list.edited(added.stream().map(Names::encode).toList(), removed);

      List<String> after = List.copyOf(truth);
      assertThat(IntStream.range(0, next.size()).mapToObj(next::name).toList()).isEqualTo(after);
      assertThat(after.stream().map(next::indexOf).toList())
          .isEqualTo(IntStream.range(0, after.size()).boxed().toList());
      List<String> paired = new ArrayList<>();
      list.merge(
          next,
          (page, there) -> false,
          (i, j) -> paired.add(i >= 0 && j >= 0 ? before.get(i) : null));
      assertThat(paired.stream().filter(Objects::nonNull).toList())
          .isEqualTo(before.stream().filter(truth::contains).toList());
      list = next;
    }
  }
}
