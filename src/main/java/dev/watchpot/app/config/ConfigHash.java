package dev.watchpot.app.config;

import dev.watchpot.base.hash.Sha256;
import dev.watchpot.base.path.Names;
import java.security.MessageDigest;

/** A hash of a config's keys and values, with its references filled in. Comments do not count. */
final class ConfigHash {
  private final MessageDigest hash = Sha256.start();
  private final ConfigContext context;

  private ConfigHash(ConfigContext context) {
    this.context = context;
  }

  static String of(Node root, ConfigContext context) {
    var digest = new ConfigHash(context);
    digest.add(root);
    return Sha256.finish(digest.hash);
  }

  private void add(Node node) {
    if (node instanceof Node.Scalar scalar) {
      add('=', expanded(scalar.text()));
    } else if (node instanceof Node.Items list) {
      add('[', Integer.toString(list.items().size()));
      list.items().forEach(this::add);
    } else if (node instanceof Node.Mapping mapping) {
      add('{', Integer.toString(mapping.pairs().size()));
      for (Node.Pair pair : mapping.pairs()) {
        add(':', pair.key());
        add(pair.value());
      }
    }
  }

  private void add(char kind, String text) {
    hash.update(Names.encode(text.length() + String.valueOf(kind) + text));
  }

  private String expanded(String text) {
    try {
      return context.expand(text, inserted -> {});
    } catch (IllegalArgumentException e) {
      // No config in force has such a reference, so the hashes differ, as they should.
      return text;
    }
  }
}
