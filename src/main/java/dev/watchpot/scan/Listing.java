package dev.watchpot.scan;

import dev.watchpot.linux.Descriptor;
import dev.watchpot.text.Keys;
import dev.watchpot.text.Names;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Finds the names in a folder that may matter. It allocates nothing for those it knew. */
final class Listing {
  private final Visit visit;
  private final NameList known;
  private final BitSet found = new BitSet();
  private final List<byte[]> added = new ArrayList<>();

  Listing(Visit visit, Folder old) {
    this.visit = visit;
    // What another scope let in has to be judged again.
    known = old.scope.sameAs(visit.pass.scope) ? old.names : NameList.EMPTY;
  }

  NameList read(Source.Node node, Crew.Worker worker) throws IOException {
    String path = visit.site.path();
    if (visit.site.listed()) {
      Descriptor.NameSink sink =
          (name, length, mayLeadOn) -> {
            worker.at(path);
            consider(name, length, mayLeadOn);
          };
      node.list(sink);
      if (found.cardinality() < known.size()) {
        // A listing may skip a name that is being replaced, so ask twice before calling it gone.
        node.list(sink);
      }
    }
    for (String way : visit.pass.scope.waysFrom(path)) {
      byte[] name = Names.encode(way);
      consider(name, name.length, true);
    }
    if (added.isEmpty() && found.cardinality() == known.size()) {
      return known;
    }
    added.addAll(known.select(found::get));
    return NameList.of(added);
  }

  private void consider(byte[] bytes, int length, boolean mayLeadOn) {
    int index = known.indexOf(bytes, length);
    if (index >= 0) {
      found.set(index);
      return;
    }
    String name = Names.decode(bytes, 0, length);
    Scope.Place place = visit.place();
    boolean covered = place.flags(name, false) != 0 || (mayLeadOn && place.flags(name, true) != 0);
    Visit.Site site = visit.site;
    if (covered
        && (site.real().equals(site.path())
            || !visit.pass.scope.isOwn(Keys.child(site.real(), name)))) {
      added.add(Arrays.copyOf(bytes, length));
    }
  }
}
