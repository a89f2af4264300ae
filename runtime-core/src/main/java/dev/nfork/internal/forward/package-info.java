/** Internal: what a router does with a packet once it has looked up a route. */
@NullMarked
package dev.nfork.internal.forward;

import org.jspecify.annotations.NullMarked;
