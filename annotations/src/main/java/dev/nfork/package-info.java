/**
 * What a network function is written with: annotations, {@link dev.nfork.Packet}, {@link
 * dev.nfork.Context}, addresses and the holders for state fields. Start at {@link
 * dev.nfork.NetworkFunction}.
 */
@NullMarked
package dev.nfork;

import org.jspecify.annotations.NullMarked;
