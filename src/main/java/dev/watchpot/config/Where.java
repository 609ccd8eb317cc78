package dev.watchpot.config;

/** A line of a config file. Line 0 is the whole file, or the command line if there is no file. */
record Where(String file, int line) {
  static final Where COMMAND_LINE = new Where("", 0);

  String say(String problem) {
    return file.isEmpty() ? problem : file + (line == 0 ? "" : ":" + line) + ": " + problem;
  }
}
