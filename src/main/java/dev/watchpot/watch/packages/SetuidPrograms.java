package dev.watchpot.watch.packages;

import dev.watchpot.api.PackageCheck;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.pattern.Glob;
import dev.watchpot.base.pattern.Spelling;
import dev.watchpot.base.text.Table;
import dev.watchpot.watch.pending.PackageVerdict;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Metadata;
import java.util.List;
import java.util.Objects;

/** Says whether a setuid or setgid program is meant to have its mode. */
final class SetuidPrograms {
  private static final int SETUID_OR_SETGID = 06000;

  private record Usual(String name, int mode, String owner, String group, Glob place) {}

  private static final List<Usual> USUAL =
      Table.read(SetuidPrograms.class, "setuid.txt").stream()
          .map(
              row ->
                  new Usual(
                      row.get(0),
                      Integer.parseInt(row.get(1), 8),
                      row.get(2),
                      row.get(3),
                      Glob.of(row.get(4), Spelling.EXACT)))
          .toList();

  private SetuidPrograms() {}

  static boolean isConfirmed(String place, Entry file, PackageVerdict verdict, PackageRoot root) {
    Metadata meta = file.meta();
    var entry = new EntryToCheck(place, null, file, null);
    if (entry.hasAcl() || entry.has(ExtendedAttributes.CAPABILITIES)) {
      // Only rpm records capabilities, and then its verdict covers them.
      return verdict.rightsRecorded() && verdict.is(PackageCheck.Verdict.MATCHES);
    }
    return (meta.mode() & SETUID_OR_SETGID) != 0
        && (verdict.rightsRecorded()
            || isUsual(place, meta, verdict.check().name().orElse(""), root));
  }

  private static boolean isUsual(String place, Metadata meta, String name, PackageRoot root) {
    List<String> names = Pathnames.split(place.startsWith("/usr/") ? place : "/usr" + place);
    return USUAL.stream()
        .anyMatch(
            usual ->
                usual.name().equals(name)
                    && usual.mode() == (meta.mode() & ~Metadata.TYPE)
                    && usual.place().matches(names, 0, false)
                    && Objects.equals(root.accounts("passwd").get(usual.owner()), meta.uid())
                    && Objects.equals(root.accounts("group").get(usual.group()), meta.gid()));
  }
}
