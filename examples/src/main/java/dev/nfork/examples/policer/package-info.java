/** A token-bucket policer. */
@NullMarked
package dev.nfork.examples.policer;

import org.jspecify.annotations.NullMarked;
