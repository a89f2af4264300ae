/** Internal: how state objects are copied to and from off-heap memory. */
@NullMarked
package dev.nfork.internal.layout;

import org.jspecify.annotations.NullMarked;
