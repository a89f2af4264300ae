/** A detector of stolen HTTP session cookies. */
@NullMarked
package dev.nfork.examples.sidejacking;

import org.jspecify.annotations.NullMarked;
