/** A router with static routes. */
@NullMarked
package dev.nfork.examples.router;

import org.jspecify.annotations.NullMarked;
