package dev.watchpot.watch.packages;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.pattern.Glob;
import dev.watchpot.base.pattern.Spelling;
import dev.watchpot.base.text.Table;
import dev.watchpot.base.text.Words;
import dev.watchpot.watch.sensitive.Sensitivity;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import dev.watchpot.watch.snapshot.Metadata;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Recognises what packages' scripts make or remove, by the rules in {@code generated.txt}. */
final class GeneratedFiles {

  private record Rule(String kind, Check check, Glob pattern, List<String> sensitiveValues) {}

  private static final List<Rule> RULES =
      Table.read(GeneratedFiles.class, "generated.txt").stream()
          .map(
              row ->
                  new Rule(
                      row.get(0),
                      Words.parse(Check.class, row.get(1)),
                      Glob.of(row.get(2), Spelling.EXACT),
                      List.of(row.get(3).split(" ", -1))))
          .toList();

  private GeneratedFiles() {}

  /** Returns such as "alternatives" for a change that passes the check of a rule. */
  static Optional<String> kindOf(ChangeToCheck change, Installation system) {
    Entry now = change.now();
    String place = system.root().placeOfReal(change.real());
    if (now != null && !isHarmless(place, now, change.before())) {
      return Optional.empty();
    }
    if (change.vacated() != null) {
      // A move also takes a file away, and that must not be hidden behind a harmless new name.
      String left = system.root().placeOfReal(change.vacated());
      boolean wasWorkingCopy = left.startsWith(place) && Sensitivity.builtIn(left).isEmpty();
      if (!wasWorkingCopy
          && system.ownerInRun(left).isEmpty()
          && kindOf(new Candidate(left, change.change().before(), null, system)).isEmpty()) {
        return Optional.empty();
      }
    }
    return kindOf(
        new Candidate(place, now == null ? change.change().entry() : change.before(), now, system));
  }

  private static Optional<String> kindOf(Candidate entry) {
    List<String> names =
        Pathnames.split(entry.place().replaceFirst("^/(?=(s?bin|lib\\w*)/)", "/usr/"));
    Optional<String> sensitive = Sensitivity.builtIn(entry.place());
    return RULES.stream()
        .filter(rule -> sensitive.map(rule.sensitiveValues()::contains).orElse(true))
        .filter(rule -> rule.pattern().matches(names, 0, false) && passes(rule.check(), entry))
        .map(Rule::kind)
        .findFirst();
  }

  private static boolean isHarmless(String place, Entry now, @Nullable Entry before) {
    Metadata meta = now.meta();
    var entry = new EntryToCheck(place, before, now, null);
    return meta.uid() == 0
        && !meta.has(Metadata.FOLLOWED)
        && (meta.is(Metadata.LINK) || (meta.mode() & PackageGate.RISKY_MODE) == 0)
        && !entry.hasUnrecordedChange()
        && !entry.has(ExtendedAttributes.CAPABILITIES);
  }

  private static boolean passes(Check check, Candidate entry) {
    try {
      return check.passes(entry);
    } catch (IOException e) {
      // What cannot be checked is named in the message.
      return false;
    }
  }
}
