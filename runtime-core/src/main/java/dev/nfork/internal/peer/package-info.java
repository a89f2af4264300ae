/**
 * The private, ordered channel between the two machines of a pair: Aeron carries it, and a key file
 * protects it.
 */
@NullMarked
package dev.nfork.internal.peer;

import org.jspecify.annotations.NullMarked;
