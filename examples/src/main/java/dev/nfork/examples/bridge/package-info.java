/** A learning Ethernet bridge. */
@NullMarked
package dev.nfork.examples.bridge;

import org.jspecify.annotations.NullMarked;
