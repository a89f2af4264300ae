/** The test kit: builds packets, runs a network function on them, and inspects what comes out. */
@NullMarked
package dev.nfork.testing;

import org.jspecify.annotations.NullMarked;
