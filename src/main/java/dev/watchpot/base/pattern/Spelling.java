package dev.watchpot.base.pattern;

import java.text.Normalizer;

/** Which spellings of a name a pattern takes for the same. */
public enum Spelling {
  /** Only the same characters, as in the releases up to 1.1.0. */
  EXACT,

  /** An accent may be part of its letter, or follow it, as a Mac writes it. */
  ANY_ACCENTS,

  /** As {@link #ANY_ACCENTS}, and in upper or lower case. */
  ANY_CASE;

  private static final char FIRST_ACCENT = 0x300;

  /** Returns a name, or one name of a pattern, in the form in which they are compared. */
  public String normal(String name) {
    for (int i = 0; this != EXACT && i < name.length(); i++) {
      if (name.charAt(i) >= FIRST_ACCENT) {
        return Normalizer.normalize(name, Normalizer.Form.NFC);
      }
    }
    return name;
  }

  boolean isSame(int one, int other) {
    return one == other || (this == ANY_CASE && lower(one) == lower(other));
  }

  boolean isInRange(int c, int first, int last) {
    return first == last
        ? isSame(c, first)
        : isBetween(c, first, last)
            || (this == ANY_CASE
                && (isBetween(lower(c), first, last)
                    || isBetween(Character.toUpperCase(c), first, last)));
  }

  private static boolean isBetween(int c, int first, int last) {
    return c >= first && c <= last;
  }

  /** It goes by way of the capital, since Greek has two small letters for one capital. */
  static int lower(int c) {
    return Character.toLowerCase(Character.toUpperCase(c));
  }
}
