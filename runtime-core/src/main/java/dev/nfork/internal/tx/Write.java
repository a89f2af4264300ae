package dev.nfork.internal.tx;

import dev.nfork.internal.observe.Sites;
import java.util.List;

/**
 * One way in which the NF writes or pins a record, as numbers of {@link Sites}.
 *
 * @param id a hash of the rest
 * @param site the structure's operation
 * @param valueChanged whether it changed the user's value, and not just header words
 * @param assignments those that changed the value's fields
 */
public record Write(long id, int site, boolean valueChanged, List<Integer> assignments) {}
