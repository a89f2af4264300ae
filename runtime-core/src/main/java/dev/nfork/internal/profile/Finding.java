package dev.nfork.internal.profile;

import dev.nfork.internal.report.Profile;
import dev.nfork.spi.Recipe;
import java.util.List;

/**
 * One thing that costs throughput.
 *
 * @param conflict what was measured, with no advice yet
 * @param recipes all that might help. Several values of one setting come with the smallest change
 *     first
 */
record Finding(Profile.Conflict conflict, List<Recipe> recipes) {}
