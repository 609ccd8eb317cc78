package dev.watchpot.deliver.listener;

import dev.watchpot.api.Watch;
import java.util.List;

/**
 * What a built-in listener may need to know of the rest of the config.
 *
 * @param historyCommand shows the saved events, such as "sudo watchpot history". It is empty if
 *     none are saved.
 */
public record Surroundings(List<Watch> watches, String historyCommand) {}
