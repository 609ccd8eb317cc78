package dev.watchpot.state;

import dev.watchpot.api.Event;

/** An event and its place in the journal. */
public record NumberedEvent(long seq, Event event) {}
