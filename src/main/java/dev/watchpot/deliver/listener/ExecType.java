package dev.watchpot.deliver.listener;

import static java.time.Duration.ofMinutes;
import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Listener;
import dev.watchpot.api.Options;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.deliver.summary.Template;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads an {@code exec} listener's command, and sees that no file name can become shell code. */
final class ExecType implements BuiltInType {
  private static final Pattern SHELL =
      Pattern.compile("(.*/)?((r?ba|da|a|z|m?k|t?c|fi)?sh|su|runuser|flock|script|sg)");
  private static final Pattern SCRIPT_FOLLOWS =
      Pattern.compile("-[a-zA-Z]*c[a-zA-Z]*|--(session-)?command");
  private static final Pattern SPLIT_STRING =
      Pattern.compile("(?s)-[i0v]*S(.*)|--s[a-z-]*(?:=(.*))?");
  private static final Pattern INTERPRETER =
      Pattern.compile("(.*/)?(python[\\d.]*|perl|ruby|node|php|lua)");

  /** In a script, only a template's words count, since awk and others use braces too. */
  private static final Pattern PLACE =
      Pattern.compile("(?<![${])\\{(" + String.join("|", Template.words()) + ")}");

  /** The first release refused only these, so a script with any other word still has to load. */
  private static final Set<String> REFUSED =
      Set.of(
          "path",
          "name",
          "dir",
          "relative",
          "from",
          "event",
          "watch",
          "host",
          "id",
          "size",
          "time");

  private static final Pattern PATH_VARIABLE = Pattern.compile("\\bWATCHPOT_(PATH|RELATIVE)\\b");

  private static final String UNSAFE =
      "a template inside a shell script would run a file's name as code; write \"$WATCHPOT_PATH\" in the script, or pass an argument: [sh, -c, 'echo \"$1\"', sh, '{path}']";

  @Override
  public String name() {
    return "exec";
  }

  @Override
  public Duration timeout() {
    return ofMinutes(10);
  }

  @Override
  public Duration giveUpAfter() {
    return Duration.ZERO;
  }

  @Override
  public Listener create(Options options, Surroundings surroundings) {
    options.require("command");
    warnOfLastPath(options);
    if (!options.isList("command")) {
      String script = options.text("command").orElse("");
      List<String> places = PLACE.matcher(script).results().map(place -> place.group(1)).toList();
      if (places.stream().anyMatch(REFUSED::contains)) {
        options.reject("command", UNSAFE);
      } else if (!places.isEmpty()) {
        options.warn(
            "command",
            "{"
                + places.get(0)
                + "} stays as it is in a single text; for a template, write the command as a list");
      }
      return new Exec(events -> List.of("/bin/sh", "-c", script), options.folder());
    }
    List<String> words = options.list("command").stream().map(ExecType::withHome).toList();
    List<Template> templates =
        words.stream()
            .map(
                word ->
                    BuiltIn.template(options, "command", word, surroundings)
                        .orElse(new Template("")))
            .toList();
    if (scripts(words).stream().anyMatch(i -> templates.get(i).hasPlaces())) {
      options.reject("command", UNSAFE);
    }
    if (!words.isEmpty() && !templates.get(0).hasPlaces()) {
      warnOfMissingProgram(options, words.get(0));
    }
    for (int i = 2; i < words.size(); i++) {
      if (templates.get(i).hasPlaces()
          && words.get(i - 1).matches("-[a-z]*[cer]")
          && words.subList(0, i).stream().anyMatch(INTERPRETER.asMatchPredicate())) {
        options.warn(
            "command",
            "a template inside a program's text runs a file's name as code; read WATCHPOT_PATH there instead");
      }
    }
    return new Exec(
        events -> templates.stream().map(word -> word.fill(events, value -> value)).toList(),
        options.folder());
  }

  private static void warnOfMissingProgram(Options options, String program) {
    if (program.startsWith("/") && Files.notExists(Names.path(program))) {
      options.warn(
          "command",
          program
              + " does not exist; check the spelling, and give each argument as an item of its own");
    }
  }

  /** Whoever wrote {@code per: batch} knows that the variables tell of the last event only. */
  private static void warnOfLastPath(Options options) {
    if (options.text("per").isEmpty() && BuiltIn.isPerBatch(options)) {
      options.list("command").stream()
          .flatMap(word -> PATH_VARIABLE.matcher(word).results())
          .findFirst()
          .ifPresent(
              variable ->
                  options.warn(
                      "command",
                      "a listener that waits runs its command once for many events, and "
                          + variable.group()
                          + " names only the last; set 'per: event' to run it for each, or 'per: batch' if the last is enough"));
    }
  }

  private static String withHome(String word) {
    // A lone ~ may mean something else to the program.
    return word.equals("~") ? word : Names.withHome(word, System.getenv("HOME"));
  }

  /** Returns the positions of the words that a shell would run, behind sudo or env too. */
  private static List<Integer> scripts(List<String> words) {
    List<Integer> scripts = new ArrayList<>();
    List<String> flat = new ArrayList<>();
    List<Integer> positions = new ArrayList<>();
    boolean env = false;
    boolean textFollows = false;
    for (int i = 0; i < words.size(); i++) {
      // env -S cuts one word into a whole command.
      Matcher split = SPLIT_STRING.matcher(words.get(i));
      boolean option = env && split.matches();
      String text =
          option
              ? requireNonNullElse(split.group(1), requireNonNullElse(split.group(2), ""))
              : words.get(i);
      if (option || textFollows) {
        scripts.add(i);
      }
      for (String word :
          option || textFollows ? text.strip().split("\\s+", -1) : new String[] {text}) {
        flat.add(word);
        positions.add(i);
      }
      textFollows = option && text.isEmpty();
      env |= Pathnames.name(text).equals("env");
    }
    shellScripts(flat).forEach(i -> scripts.add(positions.get(i)));
    return scripts;
  }

  private static List<Integer> shellScripts(List<String> words) {
    List<Integer> scripts = new ArrayList<>();
    boolean shell = false;
    boolean expected = false;
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      boolean option =
          word.matches("[-+][-\\w]*") || (i > 0 && words.get(i - 1).matches("[-+]\\w*[oO]"));
      if ((expected && !option)
          || (shell && word.matches("(?s)--(session-)?command=.*|-c.*\\{.*"))) {
        scripts.add(i);
        shell = false;
        expected = false;
      } else {
        expected |= shell && SCRIPT_FOLLOWS.matcher(word).matches();
        shell |= SHELL.matcher(word).matches();
      }
    }
    return scripts;
  }
}
