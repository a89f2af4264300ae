/** A DNS-tunnel detector. */
@NullMarked
package dev.nfork.examples.dnstunnel;

import org.jspecify.annotations.NullMarked;
