package dev.watchpot.testing;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Marks a test that takes too long for the quick set. */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@EnabledIfSystemProperty(
    named = Shell.ALL_TESTS,
    matches = "true",
    disabledReason = "slow; root can run all tests with -D" + Shell.ALL_TESTS)
public @interface Slow {}
