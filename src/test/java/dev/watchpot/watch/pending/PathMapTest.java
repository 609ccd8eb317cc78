package dev.watchpot.watch.pending;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class PathMapTest {
  @Test
  void itAgreesWithAHashMapAndItsCopiesStayAsTheyWere() {
    var random = new Random(1);
    var map = new PathMap<Integer>();
    Map<String, Integer> truth = new HashMap<>();
    assertThat(map.isEmpty()).isTrue();
    for (int round = 0; round < 4; round++) {
      PathMap<Integer> copy = map.copy();
      Map<String, Integer> before = Map.copyOf(truth);
      for (int i = 0; i < 5_000; i++) {
        String path =
            List.of("", "/a", "/a/b").get(random.nextInt(3)) + "/" + random.nextInt(3_000);
        assertThat(map.get(path)).isEqualTo(truth.put(path, i));
        map.put(path, i);
      }
      assertThat(contents(map).equals(truth)).isTrue();
      assertThat(contents(copy).equals(before)).isTrue();
    }
    assertThat(map.folders()).containsExactlyInAnyOrder("/", "/a", "/a/b");
  }

  private static Map<String, Integer> contents(PathMap<Integer> map) {
    return map.entries().collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }
}
