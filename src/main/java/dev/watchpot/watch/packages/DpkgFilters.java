package dev.watchpot.watch.packages;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.FilenameUtils;

/**
 * dpkg's options path-exclude and path-include, which keep files such as manuals from being
 * installed.
 */
record DpkgFilters(List<Filter> filters) {
  static final DpkgFilters NONE = new DpkgFilters(List.of());

  private static final Pattern OPTION =
      Pattern.compile("\\s*path-(exclude|include)[\\s=]+[\"']?(.+?)[\"']?\\s*");

  /** In its pattern, a star also stands for slashes. */
  record Filter(boolean excludes, String pattern) {}

  static DpkgFilters read(PackageRoot root) {
    List<Filter> filters = new ArrayList<>();
    try {
      List<String> files = new ArrayList<>();
      DatabaseFiles.names(root.file("/etc/dpkg/dpkg.cfg.d"), "*").stream()
          .filter(name -> name.matches("[\\w-]+"))
          .forEach(name -> files.add("/etc/dpkg/dpkg.cfg.d/" + name));
      files.add("/etc/dpkg/dpkg.cfg");
      for (String file : files) {
        DatabaseFiles.looseLines(root.file(file)).stream()
            .map(OPTION::matcher)
            .filter(Matcher::matches)
            .forEach(
                option ->
                    filters.add(new Filter(option.group(1).equals("exclude"), option.group(2))));
      }
      return new DpkgFilters(filters);
    } catch (IOException e) {
      // Every missing file then differs from its package, which is the safe side.
      return NONE;
    }
  }

  /** The last filter that matches decides. */
  boolean excludes(String listed) {
    return filters.stream()
        .filter(filter -> FilenameUtils.wildcardMatch(listed, filter.pattern()))
        .reduce((earlier, later) -> later)
        .filter(Filter::excludes)
        .isPresent();
  }
}
