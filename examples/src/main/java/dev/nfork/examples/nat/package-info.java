/** A NAT for IPv4. */
@NullMarked
package dev.nfork.examples.nat;

import org.jspecify.annotations.NullMarked;
