package dev.watchpot.watch.packages;

import dev.watchpot.base.path.Names;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Metadata;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The checks that the rules in {@code generated.txt} can name. */
enum Check {
  /** Any file that cannot be run. Nothing else is known of it. */
  NONE,
  /**
   * A folder that is new, gone, or made again with the same rights. What is in it is judged by
   * itself.
   */
  FOLDER,
  /** A cache beside the packaged source file that it was compiled from. */
  PYTHON_SOURCE,
  /** A link to a file that matches its package, and that is a registered choice. */
  ALTERNATIVE,
  /** The registered link to such an alternative, such as /usr/bin/vi. */
  ALTERNATIVE_LINK,
  /** A link that a package of this run lists, and that was there when the package was unpacked. */
  SHIPPED_LINK,
  /** A link to a file that matches a package of this run. */
  LINK_INTO_RUN,
  /** Such a link to a unit or an init script, unless it overrides the unit of another package. */
  SERVICE_LINK,
  /**
   * A link to /dev/null in place of a unit that this run has removed, or the removal of such a
   * link.
   */
  MASK,
  /** A link to a certificate that {@link Certificates} accepts. */
  CERTIFICATE_LINK,
  /** A store that holds only such certificates. */
  CERTIFICATES,
  /** A list that turns on only packaged certificates. */
  CERTIFICATE_LIST,
  /** A copy beside a file that a package of this run lists, or that ucf manages. */
  SPARE_COPY,
  /** A config file with the content that ucf has recorded as its package's default. */
  UCF,
  /** A file that has only comments, and had nothing else before. */
  NO_SETTINGS,
  /** A file that matches a package of this run but for its mode. */
  CONTENT,
  /** An index of the modules of a packaged kernel. Its content is not checked. */
  KERNEL,
  /**
   * The initramfs of a packaged kernel, in a run that has changed what it is built from. Its
   * content is not checked.
   */
  INITRAMFS,
  /** A copy of a packaged file of the boot loader. */
  GRUB_MODULE,
  /**
   * The boot menu, in a run that has changed a kernel or the boot loader. Its content is not
   * checked.
   */
  BOOT_MENU;

  private static final Pattern PYTHON_CACHE =
      Pattern.compile("(.*)/__pycache__/([^/]+?)\\.[a-z]+-?\\d+(\\.opt-\\d)?\\.pyc");

  boolean passes(Candidate entry) throws IOException {
    return switch (this) {
      case NONE -> entry.isGone() || entry.isDataFile();
      case FOLDER -> entry.meta().is(Metadata.FOLDER) && hasNoOtherRights(entry);
      case PYTHON_SOURCE -> entry.isDataFile() && hasPackagedSource(entry);
      case ALTERNATIVE -> Links.isAlternative(entry);
      case ALTERNATIVE_LINK -> Links.leadsToAlternative(entry);
      case SHIPPED_LINK -> Links.isShipped(entry);
      case LINK_INTO_RUN -> Links.leadsIntoRun(entry);
      case SERVICE_LINK -> Links.enablesServiceOfRun(entry);
      case MASK -> Links.masksUnitOfRun(entry);
      case CERTIFICATE_LINK -> Certificates.isAcceptedLink(entry);
      case CERTIFICATES -> Certificates.isAcceptedStore(entry);
      case CERTIFICATE_LIST -> Certificates.isAcceptedList(entry);
      case SPARE_COPY -> isSpareCopy(entry);
      case UCF -> isUcfDefault(entry);
      case NO_SETTINGS -> hasNoSettings(entry);
      case CONTENT -> isOfRunButForItsMode(entry);
      case KERNEL -> BootFiles.isModuleIndex(entry);
      case INITRAMFS -> BootFiles.isInitramfs(entry);
      case GRUB_MODULE -> BootFiles.isGrubModule(entry);
      case BOOT_MENU -> BootFiles.isMenu(entry);
    };
  }

  /**
   * A removal only takes the x bits from an init script, and a purge may delete it before it can be
   * compared.
   */
  private static boolean isOfRunButForItsMode(Candidate entry) {
    Installation system = entry.system();
    return system.ownerInRun(entry.place()).isPresent()
        && (system.matches(entry.place()) || (entry.isDataFile() && !system.exists(entry.place())));
  }

  private static boolean hasNoOtherRights(Candidate entry) {
    Entry before = entry.before();
    return before == null
        || DpkgClaim.Rights.of(before.meta()).equals(DpkgClaim.Rights.of(entry.meta()));
  }

  private static boolean hasNoSettings(Candidate entry) throws IOException {
    Entry before = entry.before();
    if (!entry.isDataFile() || (before != null && before.meta().size() > 0)) {
      return false;
    }
    // To AppArmor, #include is no comment.
    return entry.meta().size() == 0
        || Names.decode(entry.content())
            .lines()
            .allMatch(line -> line.matches("\\s*(#(?!\\s*include).*)?"));
  }

  private static boolean hasPackagedSource(Candidate entry) {
    Matcher cache = PYTHON_CACHE.matcher(entry.place());
    return cache.matches()
        && (entry.isGone()
            || entry.system().isPackaged(cache.group(1) + "/" + cache.group(2) + ".py"));
  }

  private static boolean isSpareCopy(Candidate entry) throws IOException {
    String original = entry.place().substring(0, entry.place().lastIndexOf('.'));
    Installation system = entry.system();
    return entry.isGone()
        || (entry.meta().is(Metadata.FILE)
            && (system.ownerInRun(original).isPresent()
                || original.equals("/etc/ca-certificates.conf")
                || ucfHash(original, system).isPresent()));
  }

  private static boolean isUcfDefault(Candidate entry) throws IOException {
    Optional<String> recorded =
        entry.isGone() || !entry.isDataFile()
            ? Optional.empty()
            : ucfHash(entry.place(), entry.system());
    // Reading the content shows that the file is still the version of the event.
    return recorded.isPresent()
        && recorded
            .get()
            .equals(Installation.hash(entry.system().root().file(entry.place()), "MD5"))
        && entry.content().length > 0
        && entry.system().run().covers(entry.system().ctimeMillis("/var/lib/ucf/hashfile"));
  }

  private static Optional<String> ucfHash(String place, Installation system) throws IOException {
    return DatabaseFiles.looseLines(system.root().file("/var/lib/ucf/hashfile")).stream()
        .map(line -> line.split(" +", 2))
        .filter(fields -> fields.length == 2 && fields[1].equals(place))
        .map(fields -> fields[0])
        .findAny();
  }
}
