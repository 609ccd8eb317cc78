package dev.watchpot;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> ROWS =
      List.of(
          ".cli",
          ".daemon",
          "",
          ".config .engine",
          ".monitor .delivery .listener",
          ".state",
          ".scan",
          ".linux",
          ".text",
          ".api",
          ".schedule");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.watchpot");

  @Test
  void aPackageUsesOnlyTheRowsBelowItsOwn() {
    List<String> above = new ArrayList<>();
    for (String row : ROWS) {
      List<String> packages = Stream.of(row.split(" ")).map(name -> "dev.watchpot" + name).toList();
      above.addAll(packages);
      for (String user : packages) {
        String[] barred = above.stream().filter(name -> !name.equals(user)).toArray(String[]::new);
        noClasses()
            .that()
            .resideInAPackage(user)
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(barred)
            .check(CLASSES);
      }
    }
    assertThat(CLASSES).allMatch(type -> above.contains(type.getPackageName()));
  }

  @Test
  void theLibraryNeedsNoneOfTheDaemonsDependencies() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..cli", "..daemon", "..config")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "ch.qos.logback..",
            "picocli..",
            "org.snakeyaml..",
            "io.prometheus..",
            "dev.watchpot.config")
        .check(CLASSES);
  }
}
