/** Joins one core's workers, one for each NF of a chain, as cables would. */
@NullMarked
package dev.nfork.internal.chain;

import org.jspecify.annotations.NullMarked;
