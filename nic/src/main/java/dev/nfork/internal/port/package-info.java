/** Internal: what a worker needs of any kind of port. */
@NullMarked
package dev.nfork.internal.port;

import org.jspecify.annotations.NullMarked;
