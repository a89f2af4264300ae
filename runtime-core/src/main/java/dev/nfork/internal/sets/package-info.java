/**
 * Internal: which packet set a packet belongs to, which core owns it, and each core's table of live
 * sets. Nothing here is shared between cores.
 */
@NullMarked
package dev.nfork.internal.sets;

import org.jspecify.annotations.NullMarked;
