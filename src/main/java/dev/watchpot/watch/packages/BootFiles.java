package dev.watchpot.watch.packages;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The checks for what is built for a kernel or the boot loader. */
final class BootFiles {
  private static final Pattern KERNEL_VERSION =
      Pattern.compile(
          "/(?:initrd\\.img-|initramfs-|modules/)([^/]+?)(?:\\.(?:img|new|dpkg-bak)$|/|$)");

  /** A package with files in one of these has a part in the initramfs. */
  private static final List<String> INITRAMFS_SOURCES =
      List.of(
          "/lib/modules",
          "/lib/firmware",
          "/usr/share/initramfs-tools",
          "/usr/lib/dracut",
          "/sbin/e2fsck");

  private BootFiles() {}

  static boolean isModuleIndex(Candidate entry) {
    return entry.isDataFile()
        && entry.system().run().hasChangedAny(any -> true)
        && isOfPackagedKernel(entry.place(), entry);
  }

  /** Some systems also keep links to the newest ones. */
  static boolean isInitramfs(Candidate entry) {
    Installation system = entry.system();
    return (entry.isDataFile()
            || entry.target().filter(target -> target.startsWith("/boot/")).isPresent())
        && isOfPackagedKernel(entry.target().orElse(entry.place()), entry)
        && INITRAMFS_SOURCES.stream().map(system.root()::place).anyMatch(system::isListedInRun);
  }

  static boolean isGrubModule(Candidate entry) throws IOException {
    Installation system = entry.system();
    String original = entry.place().replaceFirst("^/boot/grub2?", "/usr/lib/grub");
    return !entry.isGone()
        && system.matches(original)
        && Arrays.equals(entry.content(), DatabaseFiles.bytes(system.root().file(original)));
  }

  static boolean isMenu(Candidate entry) {
    return !entry.isGone()
        && entry.isDataFile()
        && entry.system().run().hasChangedAny(name -> name.matches("(linux-image|kernel|grub).*"));
  }

  private static boolean isOfPackagedKernel(String place, Candidate entry) {
    Matcher version = KERNEL_VERSION.matcher(place);
    if (!version.find()) {
      return false;
    }
    Installation system = entry.system();
    String modules = system.root().place("/lib/modules/" + version.group(1));
    // A working copy goes again at once, but the real file may go only with its kernel.
    boolean isRemoved = entry.isGone() && !place.matches(".*\\.(new|dpkg-bak)");
    return isRemoved ? system.isListedInRun(modules) : system.isPackaged(modules);
  }
}
