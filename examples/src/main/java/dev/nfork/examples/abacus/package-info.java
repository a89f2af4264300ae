/** Accounting of TCP payload that retransmissions cannot cheat. */
@NullMarked
package dev.nfork.examples.abacus;

import org.jspecify.annotations.NullMarked;
