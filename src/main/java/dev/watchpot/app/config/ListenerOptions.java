package dev.watchpot.app.config;

import dev.watchpot.api.Options;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Redactor;
import dev.watchpot.base.text.Urls;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** A listener's section, as its type sees it. */
record ListenerOptions(Section section) implements Options {

  @Override
  public Optional<String> text(String key) {
    return section.value(key, text -> text);
  }

  @Override
  public Optional<String> secret(String key) {
    Optional<String> secret = text(key).map(String::strip);
    section.shown.replace(key, Redactor.MASK);
    return secret;
  }

  @Override
  public Optional<URI> url(String key) {
    Optional<URI> url = section.value(key, Values::url);
    url.ifPresent(
        at ->
            section.shown.put(key, at.getScheme() + "://" + Urls.server(at) + "/" + Redactor.MASK));
    return url;
  }

  @Override
  public List<String> list(String key) {
    return section.values(key, text -> text);
  }

  @Override
  public boolean isList(String key) {
    return section.node(key).orElse(null) instanceof Node.Items;
  }

  @Override
  public Map<String, String> secrets(String key) {
    Section names = section.section(key);
    Map<String, String> secrets = new LinkedHashMap<>();
    for (Node.Pair pair : names.named()) {
      names
          .parse(key, pair.value(), String::strip)
          .ifPresent(value -> secrets.put(pair.key(), value));
      // A name without a value has most likely swallowed it.
      names.shown.put(pair.value().isEmpty() ? Redactor.MASK : pair.key(), Redactor.MASK);
    }
    return secrets;
  }

  @Override
  public Optional<Path> path(String key) {
    return section.path(key, Optional.empty());
  }

  @Override
  public Optional<Path> outputPath(String key) {
    Optional<Path> path = path(key);
    path.ifPresent(output -> section.context.outputs.put(output, section.whereIs(key)));
    return path;
  }

  @Override
  public Path folder() {
    return section.context.path(".");
  }

  @Override
  public boolean flag(String key, boolean fallback) {
    return orElse(key, section.value(key, Values::flag), fallback, String::valueOf);
  }

  @Override
  public int number(String key, int least, int fallback) {
    return orElse(
        key, section.value(key, text -> Values.number(text, least)), fallback, String::valueOf);
  }

  @Override
  public Duration duration(String key, Duration fallback) {
    return orElse(key, section.value(key, Durations::parse), fallback, Durations::format);
  }

  @Override
  public void require(String key) {
    section.require(key, "");
  }

  @Override
  public void reject(String key, String problem) {
    section.reject(key, problem);
  }

  @Override
  public void warn(String key, String problem) {
    section.warn(key, problem);
  }

  private <T> T orElse(String key, Optional<T> given, T fallback, Function<T, String> format) {
    T value = given.orElse(fallback);
    section.shown.put(key, format.apply(value));
    return value;
  }
}
