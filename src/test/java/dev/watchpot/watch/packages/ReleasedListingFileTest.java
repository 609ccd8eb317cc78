package dev.watchpot.watch.packages;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URISyntaxException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class ReleasedListingFileTest {
  /** Version 1.2.0 wrote the file. It is never to be made anew. */
  @Test
  void theSavedHashesStillNameTheirPaths() throws URISyntaxException {
    Listing listing =
        ListingFile.read(
            Path.of(getClass().getResource("/dev/watchpot/state/format-3.packages").toURI()));

    assertThat(listing.source()).isEqualTo("/srv/sample/var/lib/dpkg");
    assertThat(listing.packages()).containsOnlyKeys("tools");
    InstalledPackage tools = listing.packages().get("tools");
    assertThat(tools.version()).isEqualTo("2");
    assertThat(tools.places().has(PathHashes.hash("/usr/bin/tool"))).isTrue();
    assertThat(tools.places().has(PathHashes.hash("/usr/bin/legacy"))).isFalse();
    assertThat(listing.dropped())
        .singleElement()
        .matches(dropped -> dropped.former().places().has(PathHashes.hash("/usr/bin/legacy")));
  }
}
