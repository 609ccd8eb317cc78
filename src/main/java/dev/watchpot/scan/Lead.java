package dev.watchpot.scan;

/** Where a mount point or a followed link leads: the path without links, and its mount's point. */
record Lead(String real, String mount) {}
