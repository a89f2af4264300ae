/** A transparent cache for HTTP/1.1. */
@NullMarked
package dev.nfork.examples.webcache;

import org.jspecify.annotations.NullMarked;
