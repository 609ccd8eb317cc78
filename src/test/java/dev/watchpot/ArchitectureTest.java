package dev.watchpot;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final List<String> GROUPS =
      List.of("app", "engine", "deliver", "state", "watch", "format", "api", "base", "schedule");

  private static final List<String> ROWS =
      List.of(
          ".app.cli",
          ".app.daemon",
          "",
          ".app.control",
          ".app.config .engine",
          ".deliver.kafka.client .deliver.mail.client",
          ".deliver.kafka .deliver.mail",
          ".deliver.delivery .deliver.listener",
          ".deliver.tls",
          ".deliver.summary",
          ".state",
          ".watch.monitor",
          ".watch.content .watch.interval .watch.packages .watch.planned",
          ".watch.pending",
          ".watch.scan .watch.diff .watch.who",
          ".watch.hints .watch.workers",
          ".watch.fs",
          ".watch.snapshot",
          ".watch.scope .watch.sensitive",
          ".format",
          ".api",
          ".base.linux .base.tls .base.pattern",
          ".base.text",
          ".base.path .base.lists .base.hash .base.health .base.jars",
          ".schedule");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.watchpot");

  @Test
  void aGroupUsesOnlyTheGroupsBelowIt() {
    for (int i = 1; i < GROUPS.size(); i++) {
      noClasses()
          .that()
          .resideInAPackage("dev.watchpot." + GROUPS.get(i) + "..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(
              GROUPS.subList(0, i).stream()
                  .map(group -> "dev.watchpot." + group + "..")
                  .toArray(String[]::new))
          .check(CLASSES);
    }
  }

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
  void aTypeIsPublicOnlyIfAnotherPackageNeedsIt() {
    assertThat(
            CLASSES.stream()
                .filter(
                    type ->
                        type.isTopLevelClass() && type.getModifiers().contains(JavaModifier.PUBLIC))
                .filter(
                    type ->
                        !type.getPackageName()
                            .matches("dev.watchpot(.api|.schedule|.app..*|.deliver..*)?"))
                .filter(type -> !isUsedOutside(type))
                .map(JavaClass::getName))
        // The JDK loads this one by its name.
        .containsExactly("dev.watchpot.base.tls.BundleProvider");
  }

  private static boolean isUsedOutside(JavaClass type) {
    return CLASSES.stream()
        .filter(
            other ->
                other.getName().equals(type.getName())
                    || other.getName().startsWith(type.getName() + "$"))
        .flatMap(part -> part.getDirectDependenciesToSelf().stream())
        .anyMatch(use -> !use.getOriginClass().getPackageName().equals(type.getPackageName()));
  }

  @Test
  void theLibraryNeedsNoneOfTheDaemonsDependencies() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..cli", "..daemon", "..control", "..app.config")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "ch.qos.logback..", "picocli..", "org.snakeyaml..", "io.prometheus..", "..app.config")
        .check(CLASSES);
  }

  @ParameterizedTest
  @CsvSource({"kafka, org.apache.kafka..", "mail, jakarta..", "mail, org.eclipse.angus.."})
  void onlyTheClassesThatAreLoadedWithALibraryTouchIt(String name, String library) {
    String client = "..deliver." + name + ".client";
    noClasses()
        .that()
        .resideOutsideOfPackage(client)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(library, client)
        .check(CLASSES);
  }

  @ParameterizedTest
  @CsvSource({
    "diff, fs linux scan",
    "state, fs scope scan diff",
    "snapshot, linux",
    "scope, linux"
  })
  void aPackageDoesWithout(String name, String others) {
    noClasses()
        .that()
        .resideInAPackage("dev.watchpot.." + name)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            Stream.of(others.split(" "))
                .map(other -> "dev.watchpot.*." + other)
                .toArray(String[]::new))
        .check(CLASSES);
  }

  @Test
  void theDiffTouchesNoFileSystem() {
    noClasses()
        .that()
        .resideInAnyPackage("..watch.diff", "..watch.snapshot")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("java.nio.file..")
        .check(CLASSES);
  }

  @Test
  void theScannersClassesKeepTheirFieldsToThemselves() {
    fields()
        .that()
        .areDeclaredInClassesThat(resideInAnyPackage("..scan", "..diff", "..fs", "..scope"))
        .and()
        .areNotStatic()
        .and()
        .areDeclaredInClassesThat()
        .areTopLevelClasses()
        .should()
        .bePrivate()
        .check(CLASSES);
  }
}
